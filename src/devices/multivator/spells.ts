import type { ColumnOf } from '../vitals.js';
import type { Window } from './windows.js';

/** Beyond this many waiting windows, the last one grows instead. The longest delay at 50 messages a second fits. */
const MAX_WINDOWS = 4096;

/** Sums the times at which one part works. Windows that overlap are one spell. */
export class Spells {
  count = 0;
  totalMs = 0;
  readonly columns = new Set<number>();
  /** Those that have not ended, in order. */
  #windows: Window[] = [];

  constructor(private readonly columnOf: ColumnOf) {}

  /** The part is to work in this window, which cannot begin before `nowMs`. */
  add({ fromMs, toMs }: Window, nowMs: number): void {
    while (this.#windows[0] && this.#windows[0].toMs < nowMs) this.#sum(this.#windows.shift()!);
    const window = { fromMs: Math.max(fromMs, nowMs), toMs };
    const last = this.#windows.at(-1);
    if (last && (last.toMs >= window.fromMs || this.#windows.length >= MAX_WINDOWS))
      this.#windows.splice(-1, 1, { fromMs: last.fromMs, toMs });
    else this.#windows.push(window);
  }

  /** Starts it now until further notice, or ends its work and all that was planned. */
  set(working: boolean, nowMs: number): void {
    if (working) return this.add({ fromMs: nowMs, toMs: Infinity }, nowMs);
    for (const { fromMs, toMs } of this.#windows.splice(0))
      this.#sum({ fromMs, toMs: Math.min(toMs, nowMs) });
  }

  #sum({ fromMs, toMs }: Window): void {
    if (toMs <= fromMs) return;
    this.count++;
    this.totalMs += toMs - fromMs;
    for (let column = this.columnOf(fromMs); column <= this.columnOf(toMs); column++)
      this.columns.add(column);
  }
}
