import type { Client } from '../../client/client.js';
import { DeadMan, type DeadManTimes } from '../../safety/dead-man.js';
import type { Motion } from '../../safety/supervisor.js';
import { TerminalWatch } from '../../safety/terminal-watch.js';
import { now } from '../../base/time.js';
import type { Sticks } from '../terminal/joystick.js';
import type { Key } from '../terminal/decoder.js';

const TICK_MS = 50;
const ALIVE_EVERY_MS = 190;
/** If this process itself stood still for this long, the input waiting for it is old. */
const OWN_STALL_MS = 300;

export type Uplink = Pick<Client, 'send' | 'stamp' | 'snapshot' | 'inControl'>;

/** Keeps the controller told what the operator is holding, for as long as the operator is there. */
export class Pilot {
  watch = new TerminalWatch();
  /** The vehicle that this console last chose. */
  driven: string | undefined;
  sticks: Sticks | undefined;
  readonly #client: Uplink;
  readonly #deadMan: DeadMan;
  readonly #ping: () => void;
  readonly #times: DeadManTimes;
  #usedUp: { id: string; untilMs: number } | undefined;
  #releasesSeen = false;
  #padPresses = 0;
  #sent: string | undefined;
  #timer: NodeJS.Timeout | undefined;
  #dueAt = Infinity;
  #distrustUntil = 0;
  #aliveAt = 0;

  constructor(client: Uplink, times: DeadManTimes, ping: () => void) {
    this.#client = client;
    this.#deadMan = new DeadMan(times);
    this.#times = times;
    this.#ping = ping;
  }

  /** Releases are relied on only once one has been seen, and only while pings show that one could arrive. */
  get usesReleases(): boolean {
    return this.#releasesSeen && this.watch.roundTripMs !== null;
  }

  /** Whether input arriving now was typed just now. */
  get fresh(): boolean {
    if (now() - this.#dueAt > OWN_STALL_MS) this.#distrustUntil = now() + 2 * TICK_MS;
    return now() >= this.#distrustUntil && this.watch.status(now()) === 'live';
  }

  get vehicle(): string | null {
    return this.driven ?? this.#client.snapshot.driven;
  }

  start(): void {
    this.watch = new TerminalWatch();
    this.#tick();
  }

  stop(): void {
    this.cancel();
    clearTimeout(this.#timer);
    this.#dueAt = Infinity;
  }

  /** Learns from every key, whatever it is bound to. */
  observe(key: Key): void {
    if (key.phase === 'release') {
      this.#releasesSeen = true;
      this.#deadMan.release(key.id);
      this.update();
    } else if (key.bare && this.#releasesSeen) {
      this.#releasesSeen = false;
      this.cancel();
    }
  }

  /** A key that moves something is down. One that is not `allowed` is tracked, so that it cannot start later. */
  hold(key: Key, device: string, motion: Motion, allowed: boolean): void {
    this.#deadMan.press(
      { key: key.id, device, motion, untilRelease: this.usesReleases, repeat: key.phase === 'repeat' },
      now(),
    );
    if (this.sticks) this.sticks.enabled = false;
    if (allowed) this.update();
    else this.cancel();
  }

  /** This press has sent a command or changed the dialog, where the same key may now mean something else. */
  useUp({ id }: Key): void {
    this.#usedUp = { id, untilMs: now() + this.#times.first_press_ms };
  }

  /** Whether a key may be the keyboard repeating one that is used up. Call once for each press. */
  isEcho({ id, phase }: Key): boolean {
    const echo = !this.usesReleases && id === this.#usedUp?.id && now() < this.#usedUp.untilMs;
    this.#usedUp = echo ? { id, untilMs: now() + this.#times.repeat_max_ms } : undefined;
    return echo || phase === 'repeat';
  }

  otherKey(): void {
    this.#deadMan.otherKey();
  }

  padPressed(): void {
    this.#padPresses++;
    this.#deadMan.cancel();
  }

  /** Ends all motion. Whatever is still held must be pressed again. */
  cancel(): void {
    this.#deadMan.cancel();
    if (this.sticks) this.sticks.enabled = false;
    this.update();
  }

  /** Ends a panel's held command, and leaves driving as it is. */
  cancelCommand(): void {
    if ('command' in (this.#deadMan.wish(now())?.motion ?? {})) this.cancel();
  }

  /** Sends a start, a stop or a change of keys at once. Ramps and sticks follow with the renewals. */
  update(renew = false): void {
    const keys = this.#deadMan.wish(now());
    const pad = this.sticks?.enabled &&
      this.vehicle !== null && { device: this.vehicle, motion: this.sticks.motion };
    const wish = keys
      ? { ...keys, press: `key ${keys.press}` }
      : pad && { ...pad, press: `pad ${this.#padPresses}` };
    const shape = wish
      ? `${wish.press} ${Object.values(wish.motion)
          .map((value) => Math.sign(Number(value)))
          .join()}`
      : undefined;
    if (wish && (renew || shape !== this.#sent))
      this.#client.send({ type: 'intent', ...wish, atMs: this.#client.stamp() });
    if (!wish && this.#sent !== undefined) this.#client.send({ type: 'release' });
    this.#sent = shape;
    if (this.#dueAt !== Infinity && this.#deadMan.deadlineMs < this.#dueAt) this.#schedule();
  }

  #tick(): void {
    const client = this.#client;
    if (this.fresh) this.update(true);
    else this.cancel();
    if (this.watch.pingDue(now())) this.#ping();
    if (client.inControl && client.snapshot.mode === 'armed') {
      if (this.watch.status(now()) === 'gone')
        client.send({ type: 'disarm', cause: 'the terminal was silent for 1 s' });
      else if (now() - this.#aliveAt >= ALIVE_EVERY_MS) {
        this.#aliveAt = now();
        client.send({ type: 'alive', atMs: client.stamp() });
      }
    }
    this.#schedule();
  }

  /** The next tick comes early if a hold or the terminal's grace runs out before it. */
  #schedule(): void {
    clearTimeout(this.#timer);
    this.#dueAt = Math.min(now() + TICK_MS, this.#deadMan.deadlineMs, this.watch.silentAtMs(now()));
    this.#timer = setTimeout(() => this.#tick(), Math.ceil(this.#dueAt - now()));
  }
}
