/** Timers are normally this late. */
const ON_TIME_MS = 10;
/** The most waiting that is left out in any second. */
const MOST_EXCUSED_MS = 200;

/**
 * A clock that leaves out short waits for the processor. Keys and answers that arrived during a wait
 * have not been read yet, so the wait must not count as a silent link. The controller's deadline runs
 * on real time regardless. Pure.
 */
export class OwnClock {
  #excusedMs = 0;
  #window = { fromMs: -Infinity, usedMs: 0 };
  #dueAtMs = Infinity;

  /** `stood` is true once, after a wait that was too long to leave out. */
  read(realMs: number): { nowMs: number; stood: boolean } {
    const lateMs = realMs - this.#dueAtMs;
    if (realMs - this.#window.fromMs >= 1000) this.#window = { fromMs: realMs, usedMs: 0 };
    if (lateMs > ON_TIME_MS) {
      this.#dueAtMs = Infinity;
      if (this.#window.usedMs + lateMs <= MOST_EXCUSED_MS) {
        this.#window.usedMs += lateMs;
        this.#excusedMs += lateMs;
      }
    }
    return { nowMs: realMs - this.#excusedMs, stood: lateMs > MOST_EXCUSED_MS };
  }

  /** Notes when the next `read` is due on this clock, and returns that moment in real time. */
  expect(dueAtMs: number): number {
    return (this.#dueAtMs = dueAtMs + this.#excusedMs);
  }
}
