import { GONE_MS } from './supervisor.js';

/** How much later than usual an answer may be. With the time between pings, it bounds a stop on a lost link. */
const SLACK_MS = { steady: 80, most: 190 };
const KEPT_ROUND_TRIPS = 75;
/** This many late answers in a row, all alike, are a longer round trip and not a stall. */
const STEADY = { answers: 8, spreadMs: 100 };
/** Pings still unanswered after an answer and then this much quiet were lost. */
const LOST_AFTER_MS = 1500;
/** Older pings are only counted. */
const KEPT_PINGS = 128;

export type LinkStatus = 'live' | 'stalled' | 'gone';

const spread = (values: readonly number[]): number => Math.max(...values) - Math.min(...values);

/**
 * Judges a link from pings that are answered in order. Pure.
 *
 * Keys and answers share one stream. So after a stall, all that was held up comes ahead of the first
 * answer that is on time, and all that follows that answer is fresh.
 */
export class LinkWatch {
  /** Whether the far end has ever answered. One that never does is not judged. */
  answers = false;
  /** The median of late. Null until it is known. */
  roundTripMs: number | null = null;
  /** The shortest round trip of late. */
  usualMs = 0;
  slackMs = SLACK_MS.steady;
  #roundTrips: number[] = [];
  #late: number[] = [];
  #sentAtMs: number[] = [];
  #forgotten = 0;
  #nextPingAtMs = -Infinity;
  #answeredLast = false;
  /** When the answer that is missing should have come. */
  #stalledAtMs: number | undefined;

  get awaitsAnswer(): boolean {
    return this.#sentAtMs.length > 0;
  }

  /** When there is next something to do or to judge. */
  get dueAtMs(): number {
    const live = this.#measured && this.#stalledAtMs === undefined;
    return Math.min(this.#nextPingAtMs, live ? this.#expectedAtMs + this.slackMs : Infinity);
  }

  /** Whether to send a ping now. A link that is not answering gets one a second. */
  pingDue(nowMs: number, everyMs: number): boolean {
    this.status(nowMs);
    if (!this.#adrift(nowMs)) this.#nextPingAtMs = Math.min(this.#nextPingAtMs, nowMs + everyMs);
    if (nowMs < this.#nextPingAtMs) return false;
    if (this.#adrift(nowMs) && this.#answeredLast) [this.#sentAtMs, this.#forgotten] = [[], 0];
    if (this.#sentAtMs.push(nowMs) > KEPT_PINGS) this.#forgotten += this.#sentAtMs.splice(0, 1).length;
    this.#answeredLast = false;
    this.#nextPingAtMs = nowMs + (this.#adrift(nowMs) ? GONE_MS : everyMs);
    return true;
  }

  answered(nowMs: number): void {
    this.status(nowMs);
    const sentAtMs = this.#forgotten > 0 ? (this.#forgotten--, -Infinity) : this.#sentAtMs.shift();
    if (sentAtMs === undefined) return;
    this.answers = this.#answeredLast = true;
    const tookMs = nowMs - sentAtMs;
    // The first figure must be beyond doubt, since all later ones are judged by it.
    if (this.#measured ? tookMs < this.usualMs + this.slackMs : !this.awaitsAnswer) {
      this.#believe(this.#roundTrips.slice(1 - KEPT_ROUND_TRIPS).concat(tookMs), nowMs);
    } else {
      this.#stalledAtMs ??= sentAtMs + this.usualMs;
      this.#late = [...this.#late, tookMs].slice(-STEADY.answers);
      if (this.#late.length === STEADY.answers && spread(this.#late) <= STEADY.spreadMs)
        this.#believe(this.#late, nowMs);
    }
    if (this.#adrift(nowMs)) this.#nextPingAtMs = nowMs + LOST_AFTER_MS;
  }

  /** `stalled`: stop motion, and take keys for stale. `gone`: disarm too. */
  status(nowMs: number): LinkStatus {
    if (this.#measured && nowMs >= this.#expectedAtMs + this.slackMs)
      this.#stalledAtMs ??= this.#expectedAtMs;
    if (this.#stalledAtMs === undefined) return 'live';
    return nowMs - this.#stalledAtMs < GONE_MS ? 'stalled' : 'gone';
  }

  get #measured(): boolean {
    return this.#roundTrips.length > 0;
  }

  /** A ping that this process was too late to send counts as unanswered. */
  get #expectedAtMs(): number {
    return (this.#sentAtMs[0] ?? this.#nextPingAtMs) + this.usualMs;
  }

  #adrift(nowMs: number): boolean {
    return this.awaitsAnswer && (!this.#measured || nowMs - this.#expectedAtMs >= GONE_MS);
  }

  #believe(roundTrips: number[], nowMs: number): void {
    if (!this.#measured) this.#nextPingAtMs = nowMs;
    const sorted = new Float64Array((this.#roundTrips = roundTrips)).sort();
    this.usualMs = sorted[0]!;
    this.roundTripMs = sorted[sorted.length >> 1]!;
    this.slackMs = Math.min(
      SLACK_MS.most,
      Math.max(SLACK_MS.steady, 40 + 1.5 * (sorted.at(-1)! - this.usualMs)),
    );
    this.#late = [];
    this.#stalledAtMs = undefined;
  }
}
