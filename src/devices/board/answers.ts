/**
 * Counts probes and their answers. A board reads in order, so an answer shows that it has read all that was
 * written ahead of that probe. Answers carry no number, so each is credited to the oldest probe that has none.
 */

/** A probe that has had no answer for this long is followed by another. */
const RETRY_MS = 200;
/** Late answers come no further apart than their probes went. After a longer silence, the rest were lost. */
const WRITE_OFF_MS = RETRY_MS + 100;

export class Answers {
  /** How many probes have been written, which is also the number of the latest. */
  asked = 0;
  /** The number of the latest probe that is known to have been answered. */
  reached = 0;
  /** When the latest answer came that was in time. */
  heardAtMs = -Infinity;
  /** How many probes have been answered or written off. */
  #closed = 0;
  #askedAtMs = -Infinity;
  #answeredAtMs: number | undefined;
  /** When the oldest of the open probes was written. */
  #openedAtMs = 0;

  constructor(private readonly lostMs: number) {}

  /** Whether to write a probe now. It waits for the answers to earlier ones, so that the count stays right. */
  due(nowMs: number, periodMs: number): boolean {
    if (this.#answeredAtMs !== undefined && nowMs - this.#answeredAtMs >= WRITE_OFF_MS) this.writeOff();
    if (this.#closed === this.asked) return nowMs - this.#askedAtMs >= periodMs;
    return this.#answeredAtMs === undefined && nowMs - this.#askedAtMs >= RETRY_MS;
  }

  ask(nowMs: number): void {
    if (this.#closed === this.asked++) this.#openedAtMs = nowMs;
    this.#askedAtMs = nowMs;
    this.#answeredAtMs = undefined;
  }

  /** Returns whether it came in time to show that the board is listening now. */
  answer(nowMs: number): boolean {
    if (this.#closed === this.asked) return false;
    this.reached = ++this.#closed;
    this.#answeredAtMs = nowMs;
    if (nowMs - this.#openedAtMs >= this.lostMs) return false;
    this.heardAtMs = nowMs;
    return true;
  }

  writeOff(): void {
    this.#closed = this.asked;
  }

  /** A stall of this process is no silence of the board's. */
  excuse(stalledMs: number, nowMs: number): void {
    const later = (atMs: number): number => Math.min(nowMs, atMs + stalledMs);
    this.heardAtMs = later(this.heardAtMs);
    this.#openedAtMs = later(this.#openedAtMs);
    this.#answeredAtMs &&= later(this.#answeredAtMs);
  }
}
