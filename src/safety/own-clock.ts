/** Lateness under this is the timer's own. */
const ON_TIME_MS = 10;
/** The most that is left out in any second. */
const MOST_EXCUSED_MS = 200;

/**
 * The console's time, less the short spells for which a busy computer kept it waiting. News that came
 * meanwhile has not been read yet, so those spells are no silence. The controller's own deadline
 * does not wait. Pure.
 */
export class OwnClock {
  #excusedMs = 0;
  #window = { fromMs: -Infinity, usedMs: 0 };
  #dueAtMs = Infinity;

  /** `stood` is set once after a hold-up that was too long to excuse. */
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

  /** Notes when it should next be read, and gives that in real time. */
  expect(dueAtMs: number): number {
    return (this.#dueAtMs = dueAtMs + this.#excusedMs);
  }
}
