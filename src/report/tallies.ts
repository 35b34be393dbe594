/** Summaries of a value over a run, each of a fixed size however long the run is. */
import { round } from '../base/range.js';
import type { Point } from '../devices/track.js';
import type { ColumnOf } from '../devices/vitals.js';
import { COLUMNS, type FirstAndLast } from './types.js';

export const seconds = (ms: number): number => round(ms / 1000, 1);

export class Series {
  readonly columns = new Array<[least: number, greatest: number] | null>(COLUMNS).fill(null);
  #values: Record<keyof FirstAndLast | 'highest' | 'sum' | 'ms', number> | undefined;

  constructor(private readonly columnOf: ColumnOf) {}

  get isEmpty(): boolean {
    return this.#values === undefined;
  }

  get highest(): number | null {
    return this.#values ? round(this.#values.highest, 2) : null;
  }

  get mean(): number | null {
    return this.#values ? round(this.#values.sum / this.#values.ms, 1) : null;
  }

  get firstAndLast(): FirstAndLast | null {
    if (!this.#values) return null;
    const { start, end, lowest } = this.#values;
    return { start: round(start, 2), end: round(end, 2), lowest: round(lowest, 2) };
  }

  /** The value held from `fromMs` to `toMs`. The mean is weighted by that time. */
  add(value: number | undefined, fromMs: number, toMs: number): void {
    if (value === undefined || !Number.isFinite(value)) return;
    const all = (this.#values ??= { start: value, end: value, lowest: value, highest: value, sum: 0, ms: 0 });
    all.end = value;
    all.lowest = Math.min(all.lowest, value);
    all.highest = Math.max(all.highest, value);
    all.sum += value * (toMs - fromMs);
    all.ms += toMs - fromMs;
    for (let at = this.columnOf(fromMs), last = this.columnOf(toMs); at <= last; at++) {
      const column = (this.columns[at] ??= [value, value]);
      column[0] = Math.min(column[0], value);
      column[1] = Math.max(column[1], value);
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
