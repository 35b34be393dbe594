/** How old the picture on the screen is, and how often it changes. Pure. */

/** An older picture is greyed and marked, and with `required` it disarms. */
export const STALE_MS = 1000;
const RATE_WINDOW_MS = 2000;

export class Freshness {
  #bornAtMs: number | undefined;
  #shownAtMs: number[] = [];

  /** A frame that left the camera at `bornAtMs` is now whole on the screen. Drawing one again changes nothing. */
  shown(bornAtMs: number, nowMs: number): void {
    if (bornAtMs <= (this.#bornAtMs ?? -Infinity)) return;
    this.#bornAtMs = bornAtMs;
    this.#shownAtMs = [...this.#recent(nowMs), nowMs];
  }

  /** Null before the first frame. `transitMs` is the time that the screen takes to reach the operator. */
  ageMs(nowMs: number, transitMs: number): number | null {
    return this.#bornAtMs === undefined ? null : Math.max(0, nowMs - this.#bornAtMs) + transitMs;
  }

  isFresh(nowMs: number, transitMs: number): boolean {
    return (this.ageMs(nowMs, transitMs) ?? Infinity) <= STALE_MS;
  }

  framesPerS(nowMs: number): number {
    return (1000 * this.#recent(nowMs).length) / RATE_WINDOW_MS;
  }

  #recent(nowMs: number): number[] {
    return this.#shownAtMs.filter((atMs) => nowMs - atMs < RATE_WINDOW_MS);
  }
}
