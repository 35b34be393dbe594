import { Pings, type PingTag } from './pings.js';
import { GONE_MS } from './supervisor.js';

/** How much later than usual an answer may be. A lost link stops motion within this plus one ping interval. */
const SLACK_MS = { steady: 80, most: 190 };
const KEPT_ROUND_TRIPS = 75;
/** This many late answers in a row, all alike, are a longer round trip and not a stall. */
const STEADY = { answers: 8, spreadMs: 100 };

export type LinkStatus = 'live' | 'stalled' | 'gone';

const spread = (values: readonly number[]): number => Math.max(...values) - Math.min(...values);

/**
 * Judges a link from pings that are answered in order. Pure.
 *
 * Keys and answers share one stream. After a stall, the held-up keys therefore arrive before the first
 * answer that is on time, and the keys after that answer are fresh.
 */
export class LinkWatch {
  /** Whether the far end has ever answered. One that never does is not judged. */
  answers = false;
  /** The median of the recent round trips. Null until it is known. */
  roundTripMs: number | null = null;
  /** The shortest recent round trip. */
  usualMs = 0;
  slackMs = SLACK_MS.steady;
  #roundTrips: number[] = [];
  #late: number[] = [];
  readonly #pings: Pings;
  /** 0, unless the terminal has only ever answered the other question. */
  #usualTag = 0;
  #nextPingAtMs = -Infinity;
  #heardSincePing = false;
  /** When the answer that is missing should have come. */
  #stalledAtMs: number | undefined;

  constructor(farEnd: 'terminal' | 'controller') {
    this.#pings = new Pings(farEnd === 'controller');
  }

  get awaitsAnswer(): boolean {
    return this.#pings.oldest !== undefined;
  }

  /** When there is next something to do or to judge. */
  get dueAtMs(): number {
    const live = this.#measured && this.#stalledAtMs === undefined;
    return Math.min(this.#nextPingAtMs, live ? this.#expectedAtMs + this.slackMs : Infinity);
  }

  /**
   * Gives the tag of the ping to send now, if one is due. A link that is not answering gets one a second.
   * `uniqueTag` is for a far end that echoes it.
   */
  ping(nowMs: number, everyMs: number, uniqueTag?: PingTag): PingTag | undefined {
    this.status(nowMs);
    const overdue = this.#overdue(nowMs);
    if (!overdue || this.#heardSincePing) this.#nextPingAtMs = Math.min(this.#nextPingAtMs, nowMs + everyMs);
    if (nowMs < this.#nextPingAtMs) return undefined;
    // If the overdue pings were lost, an answer with the other tag will show it.
    const tag = uniqueTag ?? (overdue ? 1 - this.#pings.oldest!.tag : this.#usualTag);
    this.#pings.add(tag, nowMs);
    this.#heardSincePing = false;
    this.#nextPingAtMs = nowMs + (this.#overdue(nowMs) ? GONE_MS : everyMs);
    return tag;
  }

  answered(nowMs: number, tag: PingTag): void {
    this.status(nowMs);
    const sentAtMs = this.#pings.match(tag);
    if (sentAtMs === undefined) return;
    if (!this.answers || tag === 0) this.#usualTag = tag;
    this.answers = this.#heardSincePing = true;
    const tookMs = nowMs - sentAtMs;
    // All later answers are judged by the first, so that one must not be the answer to a later ping.
    const certain = this.#pings.oldest?.tag !== tag && Number.isFinite(tookMs);
    if (this.#measured ? tookMs < this.usualMs + this.slackMs : certain) {
      this.#accept(this.#roundTrips.slice(1 - KEPT_ROUND_TRIPS).concat(tookMs), nowMs);
    } else {
      this.#stalledAtMs ??= sentAtMs + this.usualMs;
      this.#late = [...this.#late, tookMs].slice(-STEADY.answers);
      if (this.#late.length === STEADY.answers && spread(this.#late) <= STEADY.spreadMs)
        this.#accept(this.#late, nowMs);
    }
  }

  /** `stalled`: stop motion, and take keys for stale. `gone`: disarm too. */
  status(nowMs: number): LinkStatus {
    if (this.#measured && nowMs >= this.#expectedAtMs + this.slackMs)
      this.#stalledAtMs ??= this.#expectedAtMs;
    if (this.#stalledAtMs === undefined) return 'live';
    return nowMs - this.#stalledAtMs < GONE_MS ? 'stalled' : 'gone';
  }

  /** How long the oldest missing answer has been due. */
  overdueMs(nowMs: number): number {
    return this.#measured ? Math.max(0, nowMs - this.#expectedAtMs) : 0;
  }

  get #measured(): boolean {
    return this.#roundTrips.length > 0;
  }

  /** A ping that this process was too late to send counts as unanswered. */
  get #expectedAtMs(): number {
    return (this.#pings.oldest?.sentAtMs ?? this.#nextPingAtMs) + this.usualMs;
  }

  /** Whether the oldest ping has waited so long that it may be lost. */
  #overdue(nowMs: number): boolean {
    return this.awaitsAnswer && (!this.#measured || nowMs - this.#expectedAtMs >= GONE_MS);
  }

  /** Takes these as the link's round trips, which ends any stall. */
  #accept(roundTrips: number[], nowMs: number): void {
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
