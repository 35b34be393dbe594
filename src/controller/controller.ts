import { EventEmitter } from 'node:events';
import { watchForSleep } from '../base/sleep-watch.js';
import { printable } from '../base/text.js';
import { every } from '../base/ticker.js';
import { now, until } from '../base/time.js';
import type { NoticeOf, Request } from '../client/protocol/messages.js';
import { KEPT_LOG_ENTRIES, type LogEntry, type Snapshot } from '../client/protocol/snapshot.js';
import { causeText, HALT_TEXT, latchTexts, revocationText } from '../client/wording.js';
import { PROGRAM_DEFAULTS } from '../config/schema.js';
import type { NoteKind, Parsed } from '../devices/device.js';
import type { DeviceSession } from '../devices/device-session.js';
import { LateCommands } from '../devices/late-commands.js';
import type { Cause, Halt, Refusal, Revocation } from '../safety/causes.js';
import {
  deadlineOf,
  type Effect,
  type Event,
  initialState,
  type Mode,
  type State,
  step,
} from '../safety/supervisor.js';
import { CausePacer } from './cause-pacer.js';
import { Commands, type Outcome } from './commands.js';
import { Deliveries } from './deliveries.js';
import { type ForcedStop, forcedStopsIn } from './forced-stops.js';
import { type BeforeMotion, Mover } from './mover.js';
import { type ObstaclePlan, Obstacles } from './obstacles.js';
import { check } from './refused.js';
import { Programs } from './programs.js';
import { Vehicles } from './vehicles.js';

const TICK_MS = 100;
/** A program may repeat an e-stop faster than any link carries it. */
const ESTOP_GAP_MS = 10;

/** How long a closing controller waits for a link to come back so that an owed stop can be delivered. */
const LAST_DELIVERY_MS = 1500;

interface ControllerEvents {
  /** Ten times a second, and at once when the safety state changes. */
  snapshot: [Snapshot];
  log: [LogEntry];
  mode: [mode: Mode, cause: Cause];
  /** `going` has changed. A start is announced before anything moves. */
  going: [going: boolean];
  halted: [press: string, why: Halt, by: string | undefined];
  /** A client that is not in control has stopped all driving. */
  stopped: [by: string];
  revoked: [program: number, why: Revocation, by: string | undefined];
  /** A device has something to say of a command, such as a refusal by its firmware. */
  note: [device: string, text: string, kind: NoteKind];
  /** The e-stop has a new cause: its first, or another while it is latched. */
  estop: [text: string, cause: Cause];
  /** A stop, other than an e-stop, that whoever was driving did not ask for. */
  forced: [ForcedStop];
  marker: [by: string];
  /** A client's request, with the refusal if there was one. */
  request: [request: Request, by: string, refusal: string];
  command: [Outcome];
  scan: [NoticeOf<'scan'>];
}

/** Joins the supervisor to the devices. Nothing reaches an adapter without passing `dispatch`. */
export class Controller extends EventEmitter<ControllerEvents> {
  readonly entries: LogEntry[] = [];
  robot: string | undefined;
  holder: Snapshot['holder'] = null;
  readonly vehicles = new Vehicles();
  recording: Snapshot['recording'] = { active: false, file: null, warning: null };
  runName: string | undefined;
  /** The recorder sets this. It resolves with where both runs are, and rejects if the present run goes on. */
  newRun: (name: string | undefined, by: string) => Promise<string> = () =>
    Promise.reject(
      new Error('recording is off; start the controller without --no-record or recording.enabled = false'),
    );
  warnings: string[] = [];
  readonly programs: Programs;
  beforeMotion: BeforeMotion = () => undefined;
  /** Gives a promise if arming must wait, which rejects if it must not happen. */
  beforeArming: () => Promise<void> | undefined = () => undefined;
  readonly commands = new Commands(this, () => this.#announceGoing());
  readonly obstacles: Obstacles;
  readonly #mover: Mover;
  readonly #causes = new CausePacer((cause, skipped) => this.#announceEstop(cause, skipped));
  readonly #deliveries: Deliveries;
  readonly #lateCommands: readonly LateCommands[];
  #state: State<Parsed>;
  #going = false;
  #alarms = new Set<string>();
  #stopTicker: (() => void) | undefined;
  #deadline: NodeJS.Timeout | undefined;
  #estoppedAt = -Infinity;
  #closing = false;
  /** Counts disarms and e-stops. Each cancels an arming that is waiting. */
  #stopsAsked = 0;

  constructor(
    readonly sessions: readonly DeviceSession[],
    limitPercent: number,
    programSettings = PROGRAM_DEFAULTS,
    obstaclePlan: ObstaclePlan = {},
  ) {
    super();
    this.programs = new Programs(programSettings, (text) => this.log('warn', text));
    this.obstacles = new Obstacles(sessions, obstaclePlan, this);
    this.#mover = new Mover((session, motion) => this.beforeMotion(session, motion), this.obstacles);
    const first = this.obstacles.firstInRoom ?? sessions.find(({ device }) => device.vehicle);
    this.#state = initialState(first?.device.id ?? null, limitPercent);
    this.#deliveries = new Deliveries(sessions, () => this.publish());
    this.#lateCommands = sessions.map((session) => new LateCommands(session));
    for (const session of sessions) this.#watch(session);
  }

  get armed(): boolean {
    return this.#state.mode === 'armed';
  }

  /** The program that may move things. */
  get allowed(): number | undefined {
    return this.#state.program?.id;
  }

  /** Whether anything that this controller set going may still be. */
  get going(): boolean {
    const busy = this.#state.intent !== null || this.commands.moving;
    return busy || this.sessions.some((session) => session.leftOn || session.unconfirmed);
  }

  isOverridden(device: string): boolean {
    return this.#state.overridden.includes(device);
  }

  start(): void {
    const slept = watchForSleep();
    for (const session of this.sessions) session.open();
    this.#stopTicker = every(TICK_MS, () => {
      this.dispatch(slept() ? { type: 'disarm', cause: { type: 'woke' } } : { type: 'tick' });
      for (const late of this.#lateCommands) if (late.movedAgain) late.stopAgain();
      this.#causes.tick();
      this.publish();
      this.obstacles.showPictures();
    });
  }

  session(id: string): DeviceSession {
    const session = this.sessions.find(({ device }) => device.id === id);
    if (!session) throw new Error(`this controller has no ${printable(id)}`);
    return session;
  }

  /** Runs one event through the supervisor and acts on it. `by` names its sender. Returns any refusal. */
  dispatch(event: Event<Parsed>, by?: string): Refusal | undefined {
    if (this.#closing && event.type === 'arm') return 'closing';
    if (event.type === 'disarm' || event.type === 'estop') this.#stopsAsked++;
    const before = this.#state;
    const next = step(before, event, now());
    const { state, effects, refusal } = next;
    this.#state = state;
    if (state.intent) this.#announceGoing();
    try {
      for (const effect of effects) this.#perform(effect, before.mode === 'estop', by);
    } finally {
      for (const session of this.sessions) session.tellOfStop();
    }
    if (event.type === 'tick' || event.type === 'override') this.obstacles.review();
    this.#announceGoing();

    // A regular tick comes ahead of a distant deadline, which a renewal will most likely have moved by then.
    const leftMs = (deadlineOf(this.#state) ?? Infinity) - now();
    clearTimeout(this.#deadline);
    this.#deadline =
      leftMs > TICK_MS + 10 ? undefined : setTimeout(() => this.dispatch({ type: 'tick' }), leftMs + 2);
    if (state.mode !== before.mode || effects.some(({ type }) => type !== 'move')) {
      const program = before.program ? this.programs.get(before.program.id) : undefined;
      const names = { sender: by, holder: this.holder?.name, program };
      for (const stop of forcedStopsIn({ ...next, before, event, ...names })) this.emit('forced', stop);
    }
    if (state.mode !== before.mode) this.#enter(state, before.mode);
    if (state.mode === 'estop' && state.latch.causes !== before.latch.causes)
      this.#causes.add(state.latch.causes.at(-1)!);
    const shown = ['mode', 'limitPercent', 'driven'] as const;
    if (shown.some((field) => state[field] !== before[field]) || state.program?.id !== before.program?.id)
      this.publish();
    return refusal;
  }

  /** Arms as soon as a guardian stands ready. That wait does not make the request late. */
  arm(atMs: number, by: string): string | Promise<string> {
    const [askedAt, stopsAsked] = [now(), this.#stopsAsked];
    const arm = (): string => {
      if (stopsAsked !== this.#stopsAsked) throw new Error('a stop overtook the request to arm');
      return check(this.dispatch({ type: 'arm', atMs: atMs + now() - askedAt, by }));
    };
    return this.beforeArming()?.then(arm) ?? arm();
  }

  /** Resolves once every stop has been delivered or has failed, with whether all were delivered. */
  settled(): Promise<boolean> {
    return this.#deliveries.settled();
  }

  log(level: LogEntry['level'], text: string): void {
    const entry = { wallMs: Date.now(), level, text: printable(text) };
    if (this.entries.push(entry) > KEPT_LOG_ENTRIES) this.entries.shift();
    this.emit('log', entry);
  }

  mark(by: string): void {
    if (!this.recording.active) throw new Error('nothing is being recorded');
    this.emit('marker', by);
    this.log('info', `Marker from ${by}`);
  }

  snapshot(): Snapshot {
    const { mode, cause, latch, limitPercent, driven, program, intent } = this.#state;
    const { holder, recording } = this;
    const devices = this.sessions.map((session) => {
      const view = session.view();
      const motion = this.vehicles.follow(session, view, intent, now());
      return { ...view, leftOn: session.leftOn, ...motion, ...this.obstacles.follow(session, motion.pose) };
    });
    const programs = this.programs.views(program?.id, intent?.device ?? null);
    const safety = { mode, cause: causeText(cause), limitPercent, driven };
    return {
      robot: this.robot,
      ...(this.runName !== undefined && { runName: this.runName }),
      ...safety,
      holder,
      recording,
      devices,
      causeType: cause.type,
      ...(mode === 'estop' && { causes: latchTexts(latch), estopSerial: latch.serial }),
      programs,
      ...(this.warnings.length > 0 && { warnings: this.warnings }),
    };
  }

  publish(): void {
    const snapshot = this.snapshot();
    const alarms = snapshot.devices.flatMap((view, index) =>
      view.alarms.map((text) => `${this.sessions[index]!.device.title}: ${text}`),
    );
    for (const alarm of alarms) if (!this.#alarms.has(alarm)) this.log('alarm', alarm);
    this.#alarms = new Set(alarms);
    this.emit('snapshot', snapshot);
  }

  /** Makes safe, waits for delivery, then closes the links. Resolves with the state just before that. */
  async close(cause: string): Promise<Snapshot> {
    this.#closing = true;
    this.dispatch({ type: 'disarm', cause: { type: 'told', text: cause } });
    if (!(await this.settled()))
      await until(LAST_DELIVERY_MS, () => !this.sessions.some((session) => session.undelivered));
    const last = this.snapshot();
    this.#stopTicker?.();
    await Promise.all(this.sessions.map((session) => session.close()));
    return last;
  }

  #watch(session: DeviceSession): void {
    const { id: device, title, lossIsEstop = false } = session.device;
    let logged = '';
    session.on('ready', () => this.dispatch({ type: 'linkUp', device }));
    session.on('unready', (reason, lost) => {
      this.dispatch({
        type: 'linkLost',
        device,
        cause: { type: 'device-lost', device, reason },
        estop: lost && lossIsEstop,
      });
    });
    session.on('note', (text, kind) => {
      this.log('warn', `${title}: ${text}`);
      this.emit('note', device, text, kind);
    });
    session.on('link', () => {
      const text = session.reason || 'connected';
      // A retry that fails as the last one did is no news.
      if (text === logged || session.opening) return;
      logged = text;
      this.log(session.state === 'live' ? 'info' : 'warn', `${title}: ${text}`);
    });
  }

  #announceGoing(): void {
    if (this.going !== this.#going) this.emit('going', (this.#going = !this.#going));
  }

  #perform(effect: Effect<Parsed>, latched: boolean, by: string | undefined): void {
    if (effect.type === 'estop') {
      this.#mover.forget();
      if (latched && now() - this.#estoppedAt < ESTOP_GAP_MS) return;
      this.#estoppedAt = now();
      // A held Space repeats faster than a slow board answers, and must not bury it.
      for (const session of this.sessions) if (!latched || !session.sending) session.issue('estop');
      return;
    }
    if (effect.type === 'revoked') {
      const { program, why } = effect;
      const text = `Stopped ${this.programs.get(program)}: ${revocationText(why, by)}`;
      this.log(why === 'taken-back' ? 'info' : 'warn', text);
      return void this.emit('revoked', program, why, by);
    }
    const session = this.session(effect.device);
    if (effect.type === 'move')
      return this.#mover.move(session, effect.motion, effect.limit, this.#state.program !== null);
    this.#mover.forget(session);
    if (effect.type === 'makeSafe') return session.issue('safe');
    session.halt();
    const text = HALT_TEXT[effect.why];
    if (text) this.log('warn', text);
    this.emit('halted', effect.press, effect.why, effect.why === 'interrupted' ? by : undefined);
  }

  #enter({ mode, cause }: State<Parsed>, from: Mode): void {
    if (from === 'estop') this.#causes.end();
    if (mode === 'armed' || from === 'estop') for (const session of this.sessions) session.forgetStop();
    if (from === 'estop') for (const session of this.sessions) session.adapter.stops.unlatch?.();
    this.emit('mode', mode, cause);
    if (mode === 'armed') this.log('info', causeText(cause).replace('armed', 'Armed'));
    if (mode === 'disarmed') this.log('info', `Disarmed: ${causeText(cause)}`);
  }

  #announceEstop(cause: Cause, skipped: number): void {
    const text = causeText(cause);
    this.emit('estop', text, cause);
    this.log('alarm', `E-STOP: ${text}${skipped > 0 ? ` (and ${skipped} more, too fast to list)` : ''}`);
    this.publish();
  }
}
