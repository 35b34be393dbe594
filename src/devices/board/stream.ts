/**
 * Keeps a board doing what is wanted, by repeating it. Every write holds the present drive or the stop ahead of
 * any probe, since a Roboteq whose watchdog has fired goes back to its old speed at any other command.
 */
import { isDeepStrictEqual } from 'node:util';
import { now, until } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import type { Observer } from '../device.js';
import { Answers } from './answers.js';
import { Outbox, type Parcel, wireMs } from './outbox.js';
import { voiceOf } from './profile.js';
import type { Protocol } from './protocol.js';
import type { Values } from './templates.js';

export const LOST_MS = 600;
/** The name of the wheels, among the names of the extras. */
export const WHEELS = 'drive';
const TICK_MS = 20;
const STALL_MS = 100;
/** Motion that has not been renewed for this long ends, so that a process waking from a freeze replays nothing. */
const COMMAND_TIMEOUT_MS = 300;
const BUSY_REPEAT_MS = 100;
const IDLE_REPEAT_MS = 200;
/** How many changes of motion may be written ahead of the board's answers. */
const MAX_AHEAD = 4;

export class CommandStream {
  live = false;
  /** The drive that was last written, or null for the stop. */
  sent: Values | null = null;
  /** The extras that have been switched on. */
  readonly on = new Set<string>();
  /** Those, and the ones whose stop has not yet arrived. */
  readonly mayBeOn = new Set<string>();
  /** The parts whose stop is not known to have arrived, each with the first probe written after that stop. */
  readonly #stopping = new Map<string, number | undefined>();
  readonly #unsentOn = new Set<string>();
  readonly #voice: ReturnType<typeof voiceOf>;
  readonly #lostMs: number;
  readonly #answers: Answers;
  readonly #outbox: Outbox;
  #wanted: Values | null = null;
  #validUntilMs = 0;
  #startDue = false;
  #ahead = 0;
  #nextReading = 0;
  #wroteAtMs = -Infinity;
  /** Until then the line is left free, so that nothing queues up ahead of a stop. */
  #restUntilMs = -Infinity;
  #tickedAtMs = 0;
  /** Set while the link is open and the board has had its settle time. */
  #ticker: NodeJS.Timeout | undefined;
  #settling: NodeJS.Timeout | undefined;

  constructor(
    link: Link,
    private readonly protocol: Protocol,
    settleMs: number,
    private readonly observer: Pick<Observer, 'up' | 'down' | 'preparing'>,
  ) {
    this.#voice = voiceOf(protocol.profile);
    this.#lostMs = protocol.profile.lost_ms ?? LOST_MS;
    this.#answers = new Answers(this.#lostMs);
    this.#outbox = new Outbox(link, protocol.profile);
    link.on('open', () => {
      if (settleMs === 0) return this.#begin();
      // Any byte keeps an Arduino Mega in its bootloader.
      observer.preparing('letting the board restart');
      this.#settling = setTimeout(() => this.#begin(), settleMs);
    });
    link.on('down', () => this.#end());
  }

  get halting(): boolean {
    return this.#stopping.size > 0;
  }

  drive(values: Values | null): void {
    if (!this.live) return;
    if (!values) return void (this.#wanted && this.stop([WHEELS]));
    if (!this.#wanted) this.#restartIfMute();
    this.#wanted = values;
    this.#validUntilMs = now() + COMMAND_TIMEOUT_MS;
    this.#pump();
  }

  /** Resolves with whether it was written. */
  async switchOn(name: string): Promise<boolean> {
    if (!this.live) return false;
    this.#restartIfMute();
    this.on.add(name);
    this.mayBeOn.add(name);
    this.#unsentOn.add(name);
    this.#pump();
    await until(COMMAND_TIMEOUT_MS, () => !this.#unsentOn.has(name));
    if (this.#unsentOn.has(name)) void this.stop([name]);
    return this.on.has(name);
  }

  /** Writes the stops at once. Resolves with whether they arrived, as far as this board can show that. */
  async stop(parts: readonly string[]): Promise<boolean> {
    this.#cancel(parts);
    this.#pump(true);
    const arrived = (): boolean => parts.every((part) => !this.#stopping.has(part));
    await until(this.#lostMs, () => arrived() || !this.#ticker);
    return arrived();
  }

  /** The first probe's answer has come. */
  answered(): void {
    if (!this.#ticker) return;
    if (this.#voice === 'unasked') this.#answers.heardAtMs = now();
    const inTime = this.#voice === 'unasked' || this.#answers.answer(now());
    if (inTime) this.#ahead = 0;
    if (inTime && !this.live) this.#comeUp();
    this.#confirm();
  }

  async close(): Promise<void> {
    await until(BUSY_REPEAT_MS, () => !this.halting || !this.#outbox.busy);
    this.#end();
  }

  #begin(): void {
    this.#answers.writeOff();
    this.#tickedAtMs = this.#answers.heardAtMs = now();
    this.#ticker = setInterval(() => this.#pump(), TICK_MS);
    this.#pump(true);
    if (this.#voice === 'mute') this.#comeUp();
  }

  #end(): void {
    clearTimeout(this.#settling);
    clearInterval(this.#ticker);
    this.#ticker = undefined;
    this.#outbox.clear();
    this.#lose();
  }

  #comeUp(): void {
    this.live = this.#startDue = true;
    this.observer.up();
  }

  #lose(): void {
    this.live = false;
    this.#cancel([...this.#stopping.keys(), ...this.on, ...(this.#wanted ? [WHEELS] : [])]);
    this.sent = null;
  }

  /** A mute board may have been switched on since its start-up lines, which set its watchdog. */
  #restartIfMute(): void {
    this.#startDue ||= this.#voice === 'mute';
  }

  #cancel(parts: readonly string[]): void {
    for (const part of parts) {
      if (part === WHEELS) this.#wanted = null;
      this.on.delete(part);
      this.#unsentOn.delete(part);
      this.#stopping.set(part, undefined);
    }
  }

  #confirm(): void {
    for (const [part, probe] of this.#stopping) {
      if (probe === undefined || !(this.#voice === 'answers' ? this.#answers.reached >= probe : this.live))
        continue;
      this.#stopping.delete(part);
      if (!this.on.has(part)) this.mayBeOn.delete(part);
    }
  }

  /** Returns whether the board has just been lost. */
  #watch(nowMs: number): boolean {
    const stalledMs = nowMs - this.#tickedAtMs;
    if (stalledMs > STALL_MS) this.#answers.excuse(stalledMs, nowMs);
    this.#tickedAtMs = nowMs;
    if (this.#wanted && nowMs >= this.#validUntilMs) this.#cancel([WHEELS]);
    const lost = this.live && this.#voice !== 'mute' && nowMs - this.#answers.heardAtMs >= this.#lostMs;
    if (lost) this.#lose();
    return lost;
  }

  /** Writes whatever is due. An `urgent` write takes the place of any that is under way. */
  #pump(urgent = false): void {
    if (!this.#ticker) return;
    const nowMs = now();
    const lost = this.#watch(nowMs);
    const stopUnsent = [...this.#stopping.values()].includes(undefined);
    if (urgent || lost || (stopUnsent && !this.#outbox.busy)) this.#writeStops();
    else if (!this.#outbox.busy && nowMs >= this.#restUntilMs) this.#writeRoutine(nowMs);
    if (lost) this.observer.down('it stopped answering; check its power and the cable');
  }

  /** They go twice, so that one lost byte costs no stop. */
  #writeStops(): void {
    const parts = [...this.#stopping.keys()];
    const wheelsStop = !this.#wanted || (parts.includes(WHEELS) && this.#stopping.get(WHEELS) === undefined);
    const stops = [this.#wheels(wheelsStop ? null : this.#wanted), this.#extrasOff()];
    const written = (): void => {
      for (const part of parts.filter((each) => this.#stopping.has(each)))
        this.#stopping.set(part, this.#stopping.get(part) ?? this.#answers.asked + 1);
      this.#confirm();
    };
    const again = { frames: stops.flatMap(({ frames }) => frames), written };
    this.#outbox.send([...stops, again, this.#probe()]);
  }

  #writeRoutine(nowMs: number): void {
    const { watchdog_ms: watchdogMs, probe = [] } = this.protocol.profile;
    const moves = this.#wanted !== null || this.#unsentOn.size > 0;
    const usualMs = moves || this.halting ? BUSY_REPEAT_MS : IDLE_REPEAT_MS;
    const repeatMs = Math.min(usualMs, (watchdogMs || Infinity) / 3);
    const asks = this.#voice === 'answers' && this.#answers.due(nowMs, this.#ahead > 1 ? 0 : repeatMs);
    const changed = this.#startDue || this.#unsentOn.size > 0 || !isDeepStrictEqual(this.#wanted, this.sent);
    const heldBack = moves && this.#voice === 'answers' && this.#ahead >= MAX_AHEAD;
    if (!asks && (heldBack || !(changed || nowMs - this.#wroteAtMs >= repeatMs))) return;

    const wheels = this.#wheels(this.#wanted);
    const starts = this.live && this.#startDue ? this.protocol.start() : [];
    if (starts.length === 0) this.#startDue = false;
    const start = { frames: starts, written: () => (this.#startDue = false) };
    const on = [...this.#unsentOn].map((name) => ({
      frames: this.protocol.extra(name, 'on'),
      written: () => this.#unsentOn.delete(name),
    }));
    // The other probes take turns, and only bring readings.
    const polls = this.live && probe.length > 1 && (asks || this.#voice === 'unasked');
    const reading = polls ? this.protocol.probe(1 + (this.#nextReading++ % (probe.length - 1))) : [];
    const parcels = [
      ...(this.#wanted ? [start, wheels] : [wheels, start]),
      this.#extrasOff(),
      ...on,
      ...(asks ? [this.#probe()] : []),
      { frames: reading },
    ];
    if (moves) this.#ahead++;
    const frames = parcels.flatMap((parcel) => parcel.frames);
    const restMs = 1.5 * wireMs(frames, this.protocol.profile.baud);
    this.#restUntilMs = nowMs + (moves ? Math.max(TICK_MS, restMs) : restMs);
    this.#outbox.send(parcels);
  }

  #wheels(values: Values | null): Parcel {
    return {
      frames: values ? this.protocol.drive(values) : this.protocol.stop(),
      written: () => ([this.sent, this.#wroteAtMs] = [values, now()]),
    };
  }

  #extrasOff(): Parcel {
    const names = [...this.#stopping.keys()].filter((name) => !this.on.has(name) || this.#unsentOn.has(name));
    return { frames: names.flatMap((name) => this.protocol.extra(name, 'off')) };
  }

  #probe(): Parcel {
    return { frames: this.protocol.probe(0), written: () => this.#answers.ask(now()) };
  }
}
