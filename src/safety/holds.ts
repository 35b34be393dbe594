import { capped } from '../base/range.js';
import type { Stop } from './causes.js';
import { type KeyTimes, PACKET_MS } from './keyboard.js';
import { type Drive, GONE_MS } from './supervisor.js';

export interface HoldTimes extends KeyTimes {
  readonly ramp_ms: number;
  readonly unconfirmed_ms: number;
}

export type HeldMotion = Drive | { readonly command: string };

export interface Wish {
  readonly device: string;
  readonly motion: HeldMotion;
  /** The share of the speed limit that it may use. */
  readonly pace: number;
  /** Grows with each start, and each return from a pause. */
  readonly press: number;
}

export interface Grip {
  readonly id: string;
  /** Its name in the key table. There is none for the gamepad. */
  readonly key: string | undefined;
  readonly device: string;
  readonly motion: HeldMotion;
  readonly pace: number;
  /** How letting go will show: as a key release, as an end to the repeats, or as a pad's event. */
  readonly source: 'releases' | 'repeats' | 'pad';
}

interface Hold extends Grip {
  /** When its latest press, repeat or pad event came. */
  evidenceAtMs: number;
  repeated: boolean;
  /** Mean time between repeats. */
  intervalMs?: number;
  /** When the ramp from creep began. */
  rampFromMs: number | undefined;
  /** Another key has ended its repeats. */
  silenced: boolean;
  /** Set while it moves nothing but a fresh repeat could resume it. `paused`: the link stalled. */
  rest: { readonly sinceMs: number; readonly paused: boolean } | undefined;
}

const CREEP = 1 / 3;
const MISSED_REPEATS = 3;

const drives = <G extends Grip>(grip: G): grip is G & { motion: Drive } => 'forward' in grip.motion;
const isCentred = ({ motion }: Grip): boolean =>
  'forward' in motion && !motion.forward && !motion.turn && !motion.sideways;

/** The keys and the pad that are held, the motion they ask for, and when each ends without a repeat. Pure. */
export class Holds {
  #holds: Hold[] = [];
  #presses = 0;

  /** `jitterMs` gives how much later than usual the link may deliver a repeat. */
  constructor(
    private readonly times: HoldTimes,
    private readonly jitterMs: () => number,
    private readonly stopped: (stop: Stop) => void,
  ) {}

  /** When the next hold runs out, or is forgotten. */
  get dueAtMs(): number {
    return this.#holds.reduce((soonest, hold) => Math.min(soonest, this.#deadline(hold)), Infinity);
  }

  /** Whether a held key's repeats are arriving, which shows that the link is up. */
  get repeating(): boolean {
    return this.#live.some(({ source, repeated, silenced }) => source !== 'pad' && repeated && !silenced);
  }

  has(id: string): boolean {
    return this.#holds.some((hold) => hold.id === id);
  }

  isLive(id: string): boolean {
    return this.#live.some((hold) => hold.id === id);
  }

  /** Whether this key's repeats ceased on a live link, in a terminal that reports no releases. */
  seemsLetGo(id: string): boolean {
    return this.#holds.some(
      (hold) => hold.id === id && hold.source === 'repeats' && hold.rest?.paused === false,
    );
  }

  /** Only drive keys whose releases will come can combine. Otherwise the last one wins. */
  start(grip: Grip, nowMs: number): void {
    const combines = (other: Grip): boolean => other.source === 'releases' && drives(other);
    this.#holds = this.#live.filter((other) => combines(grip) && combines(other));
    const rampFromMs = { releases: nowMs, repeats: undefined, pad: -Infinity }[grip.source];
    const fresh = { evidenceAtMs: nowMs, repeated: false, silenced: false, rest: undefined };
    this.#holds.push({ ...grip, ...fresh, rampFromMs });
    this.#presses++;
  }

  /** Extends a hold with a fresh repeat or pad event. Returns false if there is no hold to extend. */
  confirm(id: string, nowMs: number, change: Partial<Pick<Grip, 'motion' | 'pace'>> = {}): boolean {
    const hold = this.#holds.find((candidate) => candidate.id === id);
    // If repeats ceased with no release, another window took the keyboard. The key must be pressed again.
    if (!hold || (hold.rest?.paused === false && hold.source === 'releases' && hold.repeated)) return false;
    const gapMs = nowMs - hold.evidenceAtMs;
    if (hold.rest) {
      for (const resumed of this.#holds) Object.assign(resumed, { rest: undefined, rampFromMs: nowMs });
      this.#presses++;
    } else if (hold.repeated && gapMs >= PACKET_MS)
      hold.intervalMs = ((hold.intervalMs ?? gapMs) * 3 + gapMs) / 4;
    hold.rampFromMs ??= nowMs;
    Object.assign(hold, change, { repeated: true, silenced: false, evidenceAtMs: nowMs });
    return true;
  }

  /** A new key ends any held command, since it may select another part. It also ends other keys' repeats. */
  keyDown(id: string): void {
    this.#holds = this.#holds.filter((hold) => hold.id !== id && (!hold.rest || hold.source === 'pad'));
    const command = this.#holds.find((hold) => !drives(hold));
    if (command) this.end(command.repeated || command.source === 'releases' ? 'other-key' : 'let-go');
    for (const hold of this.#holds) hold.silenced = hold.source !== 'pad';
  }

  release(id: string): void {
    const wasLive = this.isLive(id);
    const hold = this.#holds.find((candidate) => candidate.id === id);
    this.#holds = this.#holds.filter((other) => other !== hold);
    if (wasLive && this.#holds.length === 0) this.stopped({ type: 'let-go', key: hold!.key });
  }

  /** An unknown key was released. That may be any held key which is not repeating, so motion ends. */
  releaseUnknown(): void {
    if (this.#live.some(({ source, repeated, silenced }) => source === 'releases' && (silenced || !repeated)))
      this.end('unconfirmed');
  }

  /** Ends all motion. Whatever is still held must be pressed again. */
  end(type: Stop['type'], only: (grip: Grip) => boolean = () => true): void {
    if (!this.#holds.some(only)) return;
    const last = this.#holds.findLast((hold) => (!hold.rest || hold.rest.paused) && !isCentred(hold));
    this.#holds = [];
    if (last) this.stopped({ type, key: last.key });
  }

  /** Pauses every hold for a stalled link, including one whose repeats the stall has just cut off. */
  pause(nowMs: number): void {
    const stalled = this.#holds.filter(
      ({ rest }) => !rest || (!rest.paused && nowMs - rest.sinceMs < this.times.repeat_max_ms),
    );
    for (const hold of stalled) hold.rest = { sinceMs: nowMs, paused: true };
    const last = stalled.findLast((hold) => !isCentred(hold));
    if (last) this.stopped({ type: 'paused', key: last.key });
  }

  expire(nowMs: number): void {
    const hold = this.#holds.find((candidate) => nowMs >= this.#deadline(candidate));
    if (!hold) return;
    const { source, key, rest, silenced, repeated } = hold;
    if (source === 'pad' && isCentred(hold)) hold.rest = { sinceMs: nowMs, paused: false };
    else if (source === 'pad') this.end('pad-steady');
    else if (rest) this.end(source === 'releases' ? 'unconfirmed' : 'let-go');
    else if (silenced && source === 'releases') {
      // The keys held with it stop too: left alone, a turn would become a spin.
      this.#holds = [];
      this.stopped({ type: 'unconfirmed', key });
    } else if (silenced) this.end(repeated ? 'other-key' : 'let-go');
    else {
      for (const each of this.#holds) each.rest = { sinceMs: nowMs, paused: false };
      this.stopped({ type: source === 'releases' ? 'repeats-ceased' : 'let-go', key });
    }
  }

  /** The hold that nothing has confirmed for a while, and how long it has left. */
  expiring(nowMs: number): { key: string | undefined; leftMs: number } | undefined {
    const hold = this.#live.find((each) => this.#isUnconfirmed(each) && !isCentred(each));
    const leftMs = hold ? this.#deadline(hold) - nowMs : Infinity;
    return leftMs <= (this.times.unconfirmed_ms * 2) / 3 ? { key: hold!.key, leftMs } : undefined;
  }

  wish(nowMs: number): Wish | null {
    let newest: Hold | undefined;
    let forward = 0;
    let turn = 0;
    let sideways = 0;
    for (const hold of this.#holds) {
      if (hold.rest) continue;
      newest = hold;
      if (!drives(hold)) continue;
      const level = this.#level(hold, nowMs);
      forward += hold.motion.forward * level;
      turn += hold.motion.turn * level;
      sideways += (hold.motion.sideways ?? 0) * level;
    }
    if (!newest) return null;
    const across = sideways !== 0 && { sideways: capped(sideways, 1) };
    const motion = drives(newest)
      ? { forward: capped(forward, 1), turn: capped(turn, 1), ...across }
      : newest.motion;
    return { device: newest.device, motion, pace: newest.pace, press: this.#presses };
  }

  get #live(): Hold[] {
    return this.#holds.filter(({ rest }) => !rest);
  }

  #isUnconfirmed({ source, silenced }: Hold): boolean {
    return source === 'pad' || (source === 'releases' && silenced);
  }

  #level({ rampFromMs }: Hold, nowMs: number): number {
    const rampedMs = nowMs - (rampFromMs ?? nowMs);
    return Math.min(1, CREEP + ((1 - CREEP) * rampedMs) / Math.max(1, this.times.ramp_ms));
  }

  #deadline(hold: Hold): number {
    const { unconfirmed_ms, first_press_ms, repeat_min_ms, repeat_max_ms } = this.times;
    if (hold.rest) return hold.rest.sinceMs + GONE_MS;
    if (this.#isUnconfirmed(hold)) return hold.evidenceAtMs + unconfirmed_ms;
    if (!hold.repeated) return hold.evidenceAtMs + first_press_ms;
    // With releases, letting go stops at once, so the wait for a repeat can be the longest allowed.
    const intervalMs = hold.source === 'releases' ? Infinity : (hold.intervalMs ?? Infinity);
    const missedMs = MISSED_REPEATS * intervalMs;
    // Repeats that come in bunches can be `repeat_max_ms` apart while the key is held.
    const longestMs = Math.max(repeat_max_ms, Math.min(repeat_max_ms, intervalMs) + this.jitterMs());
    return hold.evidenceAtMs + Math.min(longestMs, Math.max(repeat_min_ms, missedMs));
  }
}
