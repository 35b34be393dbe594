const PING_EVERY_MS = 45;
const SILENT_MS = 250;
const GONE_MS = 1000;
/** After a stall, answers must pause this long before a new ping, so that none is mistaken for its answer. */
const SETTLE_MS = 100;

/**
 * Judges from pings whether the terminal, and so the operator, is still there. Pure.
 *
 * Keys and answers share one ordered stream. After a stall, keys are stale until a ping sent after
 * the stall is answered in time: everything typed meanwhile comes ahead of that answer.
 */
export class TerminalWatch {
  /** Null until the terminal has answered once. One that never does is not judged. */
  roundTripMs: number | null = null;
  #freshAtMs = 0;
  #stalled = false;
  #ping: { atMs: number; counts: boolean } | undefined;
  #nextPingAtMs = -Infinity;

  get awaitsAnswer(): boolean {
    return this.#ping !== undefined;
  }

  /** Whether to send a ping now. */
  pingDue(nowMs: number): boolean {
    if (nowMs < this.#nextPingAtMs) return false;
    // With an earlier ping unanswered, there is no telling which of the two an answer belongs to.
    this.#ping = { atMs: nowMs, counts: this.#ping === undefined };
    this.#nextPingAtMs = nowMs + GONE_MS;
    return true;
  }

  answered(nowMs: number): void {
    const ping = this.#ping;
    this.#ping = undefined;
    this.#stalled = this.status(nowMs) !== 'live';
    if (ping?.counts && nowMs - ping.atMs < SILENT_MS) {
      this.roundTripMs = nowMs - ping.atMs;
      this.#freshAtMs = nowMs;
      this.#stalled = false;
      this.#nextPingAtMs = ping.atMs + PING_EVERY_MS;
    } else {
      // Even a late first answer shows that this terminal answers, and so can be judged.
      if (ping && this.roundTripMs === null) {
        this.roundTripMs = nowMs - ping.atMs;
        this.#freshAtMs = ping.atMs;
        this.#stalled = true;
      }
      this.#nextPingAtMs = nowMs + SETTLE_MS;
    }
  }

  /** When the terminal will count as silent unless it answers. Infinity if that is not ahead. */
  silentAtMs(nowMs: number): number {
    return this.roundTripMs !== null && this.status(nowMs) === 'live'
      ? this.#freshAtMs + SILENT_MS
      : Infinity;
  }

  /** `silent`: stop motion and drop keys. `gone`: disarm too. */
  status(nowMs: number): 'live' | 'silent' | 'gone' {
    if (this.roundTripMs === null) return 'live';
    const silentMs = nowMs - this.#freshAtMs;
    if (silentMs >= GONE_MS) return 'gone';
    return silentMs >= SILENT_MS || this.#stalled ? 'silent' : 'live';
  }
}
