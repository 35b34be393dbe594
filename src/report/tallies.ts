/** Summaries of a value over a run, each of a fixed size however long the run is. */
import { round } from '../base/range.js';
import type { Point } from '../devices/track.js';
import type { ColumnOf } from '../devices/vitals.js';
import { COLUMNS, type FirstAndLast } from './types.js';

export const seconds = (ms: number): number => round(ms / 1000, 1);

export class Series {
  readonly columns = new Array<[least: number, greatest: number] | null>(COLUMNS).fill(null);
  #values: (FirstAndLast & { highest: number; sum: number; count: number }) | undefined;

  constructor(private readonly columnOf: ColumnOf) {}

  get isEmpty(): boolean {
    return this.#values === undefined;
  }

  get highest(): number | null {
    return this.#values ? round(this.#values.highest, 2) : null;
  }

  get mean(): number | null {
    return this.#values ? round(this.#values.sum / this.#values.count, 1) : null;
  }

  get firstAndLast(): FirstAndLast | null {
    if (!this.#values) return null;
    const { start, end, lowest } = this.#values;
    return { start: round(start, 2), end: round(end, 2), lowest: round(lowest, 2) };
  }

  /** The value held from `fromMs` to `toMs`. The mean is weighted by that time. */
  add(value: number | undefined, fromMs: number, toMs: number): void {
    if (value === undefined || !Number.isFinite(value)) return;
    const { start = value, lowest = value, highest = value, sum = 0, count = 0 } = this.#values ?? {};
    this.#values = {
      start,
      end: value,
      lowest: Math.min(lowest, value),
      highest: Math.max(highest, value),
      sum: sum + value * (toMs - fromMs),
      count: count + toMs - fromMs,
    };
    for (let at = this.columnOf(fromMs); at <= this.columnOf(toMs); at++) {
      const [least, greatest] = this.columns[at] ?? [value, value];
      this.columns[at] = [Math.min(least, value), Math.max(greatest, value)];
    }
  }
}

const MAX_TRAIL_POINTS = 3999;

/** The way that a vehicle has come. When it is full, every other point goes and the step doubles. */
export class Trail {
  #points: Point[] = [{ xM: 0, yM: 0 }];
  #stepM = 0.02;
  #end: Point | undefined;

  get points(): Point[] {
    return this.#end ? [...this.#points, this.#end] : [];
  }

  add({ xM, yM }: Point): void {
    this.#end = { xM: round(xM, 3), yM: round(yM, 3) };
    const last = this.#points.at(-1)!;
    if (Math.hypot(xM - last.xM, yM - last.yM) < this.#stepM) return;
    if (this.#points.push(this.#end) < MAX_TRAIL_POINTS) return;
    this.#points = this.#points.filter((_, index) => index % 2 === 0);
    this.#stepM *= 2;
  }
}
