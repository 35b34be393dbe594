/** One operator and several robots. Each robot has a session of its own, and this hands them the terminal's input. */
import { printable } from '../base/text.js';
import { now, until } from '../base/time.js';
import type { Attachment } from '../client/attachment.js';
import type { Client } from '../client/client.js';
import type { Settings } from '../config/schema.js';
import { type Display, Session } from '../console/session.js';
import { type Input, isPress } from '../console/terminal/decoder.js';
import { BELL } from '../console/terminal/modes.js';
import { Hand, type HandEvent, type Judged } from '../safety/hand.js';
import type { PadEvent } from '../safety/pad.js';
import { Selection } from './selection.js';
import { farewell, type Farewell } from './farewell.js';
import { useKey, usePad, useMouse } from './keys.js';
import { openLogin, typeIntoLogin } from './login-keys.js';
import { Logins } from './logins.js';
import { labelsOf, twinsOf } from './names.js';
import { Robot, type RobotHost, type Source } from './robot.js';
import { spread } from './together.js';

const MAX_CAUSE = 200;
/** One fault often reaches every robot, and is worth one ring. */
const QUIET_MS = 1000;

export interface FleetOptions {
  readonly settings: Settings;
  readonly screen: Display;
  readonly sources: (logins: Logins) => readonly Source[];
  readonly takeControl: (client: Client) => Promise<unknown>;
}

export class Fleet implements RobotHost {
  readonly robots: readonly Robot[];
  readonly selection: Selection;
  /** It watches the terminal, and judges keys while no one robot has them. It never holds anything. */
  readonly hand: Hand;
  readonly takeControl: FleetOptions['takeControl'];
  /** Where the gamepad's sticks are, for a session that begins later. */
  readonly #axes = new Map<number, PadEvent>();
  #relayed = false;
  #running = false;
  #timer: NodeJS.Timeout | undefined;
  #rangAtMs = -Infinity;

  constructor(private readonly options: FleetOptions) {
    const { settings, screen } = options;
    this.takeControl = options.takeControl;
    this.hand = new Hand(settings.drive, settings.gamepad);
    const logins = new Logins(() => openLogin(this.selection));
    this.robots = options.sources(logins).map((source, index) => new Robot(index + 1, source, this));
    this.selection = new Selection(this.robots, settings, screen, logins);
    this.#identify();
  }

  connect(): void {
    for (const robot of this.robots) void robot.run();
  }

  /** The screen is up, at start or after a suspension. */
  resume(): void {
    this.#running = true;
    this.#take(undefined);
    for (const session of this.#sessions()) session.sender.start();
  }

  /** It goes to every row, whatever is selected, open, or believed of that robot. */
  estop(cause: string): void {
    for (const robot of this.robots) robot.estop(cause);
    this.selection.afterEstop();
    this.options.screen.hurry();
  }

  input(event: Input, listening: boolean): void {
    const { selection } = this;
    if (isPress(event, 'space')) this.estop('Space pressed');
    if (event.type === 'kitty') return;
    if (event.type === 'mouse') return void (listening && useMouse(selection, event));
    if (event.type === 'paste') selection.say('pasted text is ignored');
    if (event.type === 'relayed') {
      this.#relayed = true;
      return this.#tellAll(event, listening);
    }
    const typing = event.type === 'key' && selection.dialog?.type === 'login';
    if (typing && listening) typeIntoLogin(selection, event);
    const { session } = selection;
    // Space would go to another window, for every robot.
    if (event.type === 'blur')
      for (const other of this.#sessions()) if (other !== session) other.sender.revoke('unfocused');
    if (!session) return this.#take(event, listening && !typing);
    if (event.type === 'key') session.noteOutage();
    session.sender.take(event, listening && !typing);
  }

  pad(event: PadEvent | { readonly type: 'pad-lost' }): void {
    if (event.type === 'pad-lost') this.#axes.clear();
    else if (event.type === 'axis') this.#axes.set(event.number, { ...event, initial: true });
    this.#tellAll(event, this.#running);
  }

  /** Disarms every robot for Ctrl+Z. Resolves with false if this console has to stay. */
  async suspend(cause: string): Promise<boolean> {
    this.#pause();
    const safe = await Promise.all(this.#sessions().map((session) => session.suspend(cause)));
    await this.#terminalAnswered();
    const free = safe.every(Boolean) && !this.robots.some(({ debt }) => debt.state === 'owed');
    if (!free) this.selection.say('not suspended: a robot is frozen, or is owed an e-stop');
    return free;
  }

  /** Makes every robot safe and detaches. None waits for another. */
  async leave(cause: string): Promise<Farewell> {
    this.#pause();
    const left = await Promise.all(
      this.robots.map(async (robot) => {
        const { client, attachment } = robot;
        const [connected, inControl] = [client !== undefined, attachment?.client.inControl ?? false];
        const armed = inControl && attachment!.client.snapshot.mode === 'armed';
        const { label, problem } = robot;
        const ending = await robot.leave(cause);
        const snapshot = attachment?.client.snapshot;
        return { label, problem, connected, inControl, armed, ending, snapshot, debt: robot.debt };
      }),
    );
    await this.#terminalAnswered();
    return farewell(left);
  }

  sessionFor(attachment: Attachment): Session {
    const { settings, screen } = this.options;
    const session: Session = new Session(attachment, {
      settings,
      screen,
      sibling: this.hand,
      judged: (event) => this.#judged(event, session),
      ring: () => this.#ring(),
    });
    if (this.#relayed) session.sender.take({ type: 'relayed' });
    for (const event of this.#axes.values()) session.sender.take(event, false);
    if (this.#running) session.sender.start();
    return session;
  }

  changed(robot: Robot, latched: boolean): void {
    this.#stopTogether(latched ? robot : undefined);
    if (!latched) this.#identify();
    this.options.screen.hurry();
  }

  #stopTogether(entered: Robot | undefined): void {
    const stop = this.selection.together && spread(this.robots, entered);
    if (!stop) return;
    const { label, client } = stop.from;
    const cause = printable(
      `${label} e-stopped (${printable(client!.snapshot.cause, 120)}), passed on`,
      MAX_CAUSE,
    );
    for (const other of stop.to) other.estop(cause);
  }

  #identify(): void {
    const { robots } = this;
    const labels = labelsOf(
      robots.map(({ attachment, source }) => ({
        name: attachment?.client.snapshot.robot,
        place: source.place,
      })),
    );
    const twins = twinsOf(
      robots.map(
        ({ client }) =>
          client && {
            pid: client.welcome.pid,
            holder: client.snapshot.holder?.name,
            inControl: client.inControl,
          },
      ),
    );
    robots.forEach((robot, index) => {
      robot.label = labels[index]!;
      robot.twin = robots[twins[index] ?? -1];
    });
  }

  #sessions(): Session[] {
    return this.robots.flatMap(({ client, session }) => (client && session) ?? []);
  }

  /** Only the session that has the keys may act on it. */
  #tellAll(event: HandEvent, listening: boolean): void {
    this.#take(event, listening);
    for (const session of this.#sessions())
      session.sender.take(event, listening && session === this.selection.session);
  }

  /** Gives this console's own hand an event, or only the time, and keeps the terminal pinged. */
  #take(event: HandEvent | undefined, listening = true): void {
    for (const judged of this.hand.take(event, now(), listening)) this.#judged(judged, undefined);
    if (!this.#running) return;
    // A robot that thaws, armed, beside one in E-STOP has no change to announce.
    this.#stopTogether(undefined);
    const { pingTerminal } = this.hand.duties({ armed: false, leftOn: false });
    if (pingTerminal !== undefined) this.options.screen.terminal.ping(pingTerminal);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(
      () => this.#take(undefined),
      Math.max(1, Math.ceil(this.hand.dueAt(false) - now())),
    );
  }

  /** `via` is the session whose hand judged it. Every hand hears the gamepad. */
  #judged(event: Judged, via: Session | undefined): void {
    if (event.type === 'pad-estop') return void (via || this.estop('gamepad button'));
    if (event.type === 'key') useKey(this.selection, event, via);
    else if (via === this.selection.session) usePad(this.selection, event);
    this.options.screen.hurry();
  }

  #pause(): void {
    this.#running = false;
    clearTimeout(this.#timer);
    for (const session of this.#sessions()) session.stop();
  }

  /** An answer that came after the exit would land in the shell. */
  #terminalAnswered(): Promise<boolean> {
    return until(250 + (this.hand.roundTripMs ?? 0), () => !this.hand.awaitsAnswer);
  }

  #ring(): void {
    if (!this.options.settings.screen.bell || !this.#running || now() - this.#rangAtMs < QUIET_MS) return;
    this.#rangAtMs = now();
    this.options.screen.terminal.write(BELL);
  }
}
