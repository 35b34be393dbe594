import type { Motion } from './supervisor.js';

export interface DeadManTimes {
  readonly first_press_ms: number;
  readonly repeat_min_ms: number;
  readonly repeat_max_ms: number;
  readonly ramp_ms: number;
}

export interface Press {
  readonly key: string;
  readonly device: string;
  readonly motion: Motion;
  /** The terminal will report this key's release, so it needs no repeats to stay held. */
  readonly untilRelease: boolean;
  /** The terminal marked it as a repeat, so it cannot be a fresh press. */
  readonly repeat: boolean;
}

export interface Wish {
  readonly device: string;
  readonly motion: Motion;
  /** Grows with each fresh press. */
  readonly press: number;
}

interface Hold extends Press {
  lastAtMs: number;
  repeated: boolean;
  /** Mean time between repeats. */
  intervalMs?: number;
  /** When the ramp from creep began. */
  confirmedAtMs?: number;
  /** Still down, but barred from moving anything until it is pressed again. */
  spent: boolean;
}

const CREEP = 1 / 3;
const MISSED_REPEATS = 3;
/** Repeats closer than this arrived in one packet and say nothing about the keyboard's rate. */
const BURST_MS = 5;

/** Works out which keys are down from presses, repeats and releases, and what they ask for. Pure. */
export class DeadMan {
  readonly #times: DeadManTimes;
  #holds: Hold[] = [];
  #presses = 0;

  constructor(times: DeadManTimes) {
    this.#times = times;
  }

  press(press: Press, nowMs: number): void {
    this.#expire(nowMs);
    const hold = this.#holds.find(({ key }) => key === press.key);
    if (hold && (press.repeat || !press.untilRelease)) return this.#repeat(hold, nowMs);

    // Only drive keys whose releases will come can combine. Otherwise the last key wins.
    const combines = (other: Hold): boolean =>
      other.untilRelease && press.untilRelease && 'forward' in other.motion && 'forward' in press.motion;
    this.#holds = this.#holds.filter((other) => other !== hold && combines(other));
    const confirmedAtMs = press.untilRelease ? nowMs : undefined;
    this.#holds.push({
      ...press,
      lastAtMs: nowMs,
      repeated: press.repeat,
      confirmedAtMs,
      spent: press.repeat,
    });
    if (!press.repeat) this.#presses++;
  }

  release(key: string): void {
    this.#holds = this.#holds.filter((hold) => hold.key !== key);
  }

  /** Ends all motion. Keys that are still down stay barred until they are let go. */
  cancel(): void {
    for (const hold of this.#holds) hold.spent = true;
  }

  /** Another key ends the wait for a first repeat, so the next press of a barred key is a fresh one. */
  otherKey(): void {
    this.#holds = this.#holds.filter((hold) => !hold.spent || hold.repeated);
  }

  wish(nowMs: number): Wish | null {
    this.#expire(nowMs);
    const live = this.#holds.filter((hold) => !hold.spent);
    const newest = live.at(-1);
    if (!newest) return null;
    const sum = (axis: 'forward' | 'turn'): number => {
      const parts = live.map(
        (hold) => (hold.motion as Record<typeof axis, number>)[axis] * this.#level(hold, nowMs),
      );
      return Math.min(1, Math.max(-1, parts.reduce((a, b) => a + b) + 0));
    };
    const motion =
      'command' in newest.motion ? newest.motion : { forward: sum('forward'), turn: sum('turn') };
    return { device: newest.device, motion, press: this.#presses };
  }

  /** When the next hold runs out unless a repeat comes. */
  get deadlineMs(): number {
    return Math.min(...this.#holds.map((hold) => this.#deadline(hold)));
  }

  #repeat(hold: Hold, nowMs: number): void {
    const gapMs = nowMs - hold.lastAtMs;
    if (hold.repeated && gapMs >= BURST_MS) hold.intervalMs = ((hold.intervalMs ?? gapMs) * 3 + gapMs) / 4;
    hold.repeated = true;
    hold.confirmedAtMs ??= nowMs;
    hold.lastAtMs = nowMs;
  }

  #level(hold: Hold, nowMs: number): number {
    if (hold.confirmedAtMs === undefined) return CREEP;
    return Math.min(
      1,
      CREEP + ((1 - CREEP) * (nowMs - hold.confirmedAtMs)) / Math.max(1, this.#times.ramp_ms),
    );
  }

  #deadline(hold: Hold): number {
    if (hold.untilRelease) return Infinity;
    if (!hold.repeated) return hold.lastAtMs + this.#times.first_press_ms;
    // A barred key gets the longest wait, so that a hiccup in its repeats is not taken for a fresh press.
    if (hold.spent) return hold.lastAtMs + this.#times.repeat_max_ms;
    const missedMs = MISSED_REPEATS * (hold.intervalMs ?? Infinity);
    return hold.lastAtMs + Math.min(this.#times.repeat_max_ms, Math.max(this.#times.repeat_min_ms, missedMs));
  }

  #expire(nowMs: number): void {
    this.#holds = this.#holds.filter((hold) => nowMs < this.#deadline(hold));
  }
}
