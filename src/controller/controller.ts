import { EventEmitter } from 'node:events';
import { messageOf } from '../base/errors.js';
import { printable } from '../base/text.js';
import { now, until } from '../base/time.js';
import type { Request } from '../client/messages.js';
import { KEPT_LOG_ENTRIES, type LogEntry, type Snapshot } from '../client/snapshot.js';
import type { Slot } from '../devices/slot.js';
import {
  type Effect,
  type Event,
  initialState,
  INTENT_LIFETIME_MS,
  type State,
  step,
} from '../safety/supervisor.js';

const TICK_MS = 100;

/** How long a closing controller waits for a link to come back so that an owed stop can be delivered. */
const LAST_DELIVERY_MS = 1500;

interface ControllerEvents {
  /** Ten times a second, and at once when the safety state changes. */
  snapshot: [Snapshot];
  log: [LogEntry];
  estop: [cause: string];
  marker: [by: string];
  /** A client's request, with the refusal if there was one. */
  request: [request: Request, by: string, refusal: string];
  command: [{ device: string; command: string; by: string; ok: boolean; reply: string }];
}

/** Joins the supervisor to the devices: the only place where a command reaches an adapter. */
export class Controller extends EventEmitter<ControllerEvents> {
  readonly entries: LogEntry[] = [];
  holder: Snapshot['holder'] = null;
  recording: Snapshot['recording'] = { active: false, file: null, warning: null };
  #state: State;
  #alarms = new Set<string>();
  #ticker: NodeJS.Timeout | undefined;
  #deadline: NodeJS.Timeout | undefined;
  #closing = false;

  constructor(
    readonly slots: readonly Slot[],
    limitPercent: number,
  ) {
    super();
    this.#state = initialState(slots.find(({ device }) => device.vehicle)?.device.id ?? null, limitPercent);
    for (const slot of slots) this.#watch(slot);
  }

  get armed(): boolean {
    return this.#state.mode === 'armed';
  }

  start(): void {
    for (const slot of this.slots) void slot.link.open();
    this.#ticker = setInterval(() => {
      this.dispatch({ type: 'tick' });
      this.publish();
    }, TICK_MS);
  }

  slot(id: string): Slot {
    const slot = this.slots.find(({ device }) => device.id === id);
    if (!slot) throw new Error(`this controller has no ${printable(id)}`);
    return slot;
  }

  /** Runs one event through the supervisor and acts on it. Returns the refusal, if there is one. */
  dispatch(event: Event): string | undefined {
    if (this.#closing && event.type === 'arm') return 'the controller is closing';
    const before = this.#state;
    const { state, effects, refusal } = step(before, event, now());
    this.#state = state;
    for (const effect of effects) this.#perform(effect, before.mode === 'estop');

    if (state.intent !== before.intent) {
      clearTimeout(this.#deadline);
      const leftMs = state.intent && state.intent.atMs + INTENT_LIFETIME_MS - now();
      if (leftMs !== null) this.#deadline = setTimeout(() => this.dispatch({ type: 'tick' }), leftMs + 2);
    }
    const lapsed = before.intent && !state.intent && state.mode === 'armed' && event.type === 'tick';
    if (lapsed) this.log('warn', 'Stopped: the console did not renew its command in time');
    if (state.mode !== before.mode) {
      if (state.mode === 'armed' || before.mode === 'estop') for (const slot of this.slots) slot.forgetStop();
      this.#logMode(state);
    }
    if (
      state.mode !== before.mode ||
      state.limitPercent !== before.limitPercent ||
      state.driven !== before.driven
    ) {
      this.publish();
    }
    return refusal;
  }

  /** Validates a command, passes it through the gate, and resolves with the reply. */
  async execute(id: string, command: string, atMs: number, by: string): Promise<string> {
    const slot = this.slot(id);
    const finish = (ok: boolean, reply: string): void => {
      this.emit('command', { device: id, command, by, ok, reply });
      this.log(ok ? 'info' : 'warn', `${slot.device.title}: ${command}: ${reply || 'accepted'}`);
    };
    try {
      const { kind } = slot.device.parse(command, slot.settings);
      if (kind === 'estop' || kind === 'held')
        throw new Error(`that must be sent as ${kind === 'held' ? 'an intent' : 'an e-stop'}`);
      // A stop is worth trying on any open link, even to a device that has fallen silent.
      if (kind === 'stop' ? !slot.link.isOpen : slot.state !== 'live') throw new Error(slot.reason);
      const refusal = this.dispatch({ type: 'command', device: id, kind, atMs });
      if (refusal) throw new Error(refusal);
      const reply = printable(await slot.execute(slot.parse(command)), 2000);
      finish(true, reply);
      return reply;
    } catch (error) {
      finish(false, messageOf(error));
      throw error;
    }
  }

  /** Resolves once every stop has been delivered or has failed, with whether all were delivered. */
  async settled(): Promise<boolean> {
    await Promise.all(this.slots.map((slot) => slot.settled));
    await until(LAST_DELIVERY_MS, () => this.slots.every(({ stop }) => stop?.delivery !== 'pending'));
    this.publish();
    return !this.slots.some((slot) => slot.owesStop);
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
    const { mode, cause, limitPercent, driven } = this.#state;
    const devices = this.slots.map((slot) => slot.view());
    return { mode, cause, limitPercent, driven, holder: this.holder, recording: this.recording, devices };
  }

  publish(): void {
    const snapshot = this.snapshot();
    const alarms = snapshot.devices.flatMap((view, index) =>
      view.alarms.map((text) => `${this.slots[index]!.device.title}: ${text}`),
    );
    for (const alarm of alarms) if (!this.#alarms.has(alarm)) this.log('alarm', alarm);
    this.#alarms = new Set(alarms);
    this.emit('snapshot', snapshot);
  }

  /** Makes safe, waits for delivery, then closes the links. Resolves with the state just before that. */
  async close(cause: string): Promise<Snapshot> {
    this.#closing = true;
    this.dispatch({ type: 'disarm', cause });
    if (!(await this.settled()))
      await until(LAST_DELIVERY_MS, () => !this.slots.some((slot) => slot.owesStop));
    const last = this.snapshot();
    clearInterval(this.#ticker);
    await Promise.all(this.slots.map((slot) => slot.close()));
    return last;
  }

  #watch(slot: Slot): void {
    const { id: device, title, lossIsEstop = false } = slot.device;
    let logged = '';
    slot.on('ready', () => this.dispatch({ type: 'linkUp', device }));
    slot.on('unready', (reason, lost) => {
      this.dispatch({ type: 'linkLost', device, cause: `${title}: ${reason}`, estop: lost && lossIsEstop });
    });
    slot.on('note', (text) => this.log('warn', `${title}: ${text}`));
    slot.on('link', () => {
      const text = slot.reason || 'connected';
      // A retry that fails as the last one did is no news.
      if (text === logged || text.startsWith('waiting')) return;
      logged = text;
      this.log(slot.state === 'live' ? 'info' : 'warn', `${title}: ${text}`);
    });
  }

  #perform(effect: Effect, latched: boolean): void {
    if (effect.type === 'estop') {
      // A held Space repeats faster than a slow board answers, and must not bury it.
      for (const slot of this.slots) if (!latched || slot.stop?.delivery !== 'pending') slot.deliver('estop');
      return;
    }
    const slot = this.slot(effect.device);
    if (effect.type === 'move') {
      const { motion, limit } = effect;
      slot.move('command' in motion ? { command: slot.parse(motion.command) } : motion, limit);
    } else if (effect.type === 'halt') slot.adapter.halt();
    else slot.deliver('safe');
  }

  #logMode({ mode, cause }: State): void {
    if (mode === 'estop') this.emit('estop', cause);

    const [level, text] = (
      {
        estop: ['alarm', `E-STOP: ${cause}`],
        armed: ['info', 'Armed'],
        disarmed: ['info', `Disarmed: ${cause}`],
      } as const
    )[mode];
    this.log(level, text);
  }
}
