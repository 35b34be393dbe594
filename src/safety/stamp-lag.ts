/** The sender's clock may run this much slower than ours. */
const DRIFT = 0.001;

/**
 * Tells from a sender's time stamps how long a message was queued on its way. The two clocks need not agree:
 * the quickest message so far sets the standard. Pure.
 */
export class StampLag {
  #last = { stampMs: -Infinity, atMs: 0, offsetMs: Infinity };
  #wentBack = false;

  /** One stamp that goes backwards is an old message. A second shows that the clock was set, and starts afresh. */
  lagMs(stampMs: number, nowMs: number): number {
    const last = this.#last;
    this.#wentBack = stampMs < last.stampMs && !this.#wentBack;
    if (this.#wentBack) return nowMs - stampMs - last.offsetMs;
    const usualMs = stampMs < last.stampMs ? Infinity : last.offsetMs + (nowMs - last.atMs) * DRIFT;
    this.#last = { stampMs, atMs: nowMs, offsetMs: Math.min(usualMs, nowMs - stampMs) };
    return nowMs - stampMs - this.#last.offsetMs;
  }
}
