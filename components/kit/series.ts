/** The arithmetic and the drawing behind `<Plot>`. */
import { clamp, indexes, round } from '../../src/base/range.js';
import { Grid, type Pen, PENS } from './grid.js';
import type { Size } from './size.js';

/** A signed value to follow over time. Null is a value that is not known. */
export interface Series<Telemetry = unknown> {
  readonly name: string;
  readonly unit: string;
  /** The plot runs from minus this to plus this, at most. */
  fullScale(telemetry: Telemetry): number;
  /** Left out where only the device's report is plotted. */
  commanded?(telemetry: Telemetry): number | null;
  /** Left out where the device reports nothing back. */
  measured?(telemetry: Telemetry): number | null;
  /** What to call `measured`, if the device only reports it. */
  readonly measuredAs?: string;
}

/** A heading and three levels: full ahead, zero and full reverse. */
export const MIN_PLOT_HEIGHT = 4;
const MAX_REACH = 8;
export const AXIS_WIDTH = 6;
/** A share of full scale that is too small to draw. */
const NOISE = 0.02;
/** The figures of a smaller scale would not fit the axis. */
const SMALLEST_SCALE = 0.5;

/** For each column, the rows above or below the zero line. Null is a value that is not known. */
type Levels = readonly (number | null)[];

/** A series fitted to the cells of a plot. It changes only when the picture would. */
export interface Levelled {
  readonly line: Levels;
  readonly dots: Levels;
  /** The rows on each side of the zero line, and the value of the outermost. */
  readonly reach: number;
  readonly scale: number;
}

const reachIn = (height: number): number => clamp(Math.floor((height - 2) / 2), 1, MAX_REACH);

/** The rows that a plot takes, with its heading, of those that it is offered. */
export const plotHeight = (offered: number): number => 2 * reachIn(offered) + 2;

/** Beside the axis. `reach` is the row of level 0. */
export function drawLine(grid: Grid, levels: Levels, reach: number, pen: Pen = PENS.trace): void {
  levels.forEach((level, index) => {
    if (level === null) return;
    const [x, before] = [AXIS_WIDTH + index, levels[index - 1] ?? level];
    if (level === before) return grid.write(x, reach - level, '─', level === 0 ? PENS.quiet : pen);
    for (let between = Math.min(level, before); between < Math.max(level, before); between++)
      grid.write(x, reach - between, '│', pen);
    grid.write(x, reach - before, level > before ? '╯' : '╮', pen);
    grid.write(x, reach - level, level > before ? '╭' : '╰', pen);
  });
}

/** The most exact form that fits beside the axis. A leading zero goes before any digit does: "+.375". */
function axisFigure(value: number): string {
  const forms = [3, 2, 1].map((digits) => String(Number(Math.abs(value).toPrecision(digits))));
  const size = forms
    .flatMap((form) => [form, form.replace(/^0\./, '.')])
    .find(({ length }) => length <= AXIS_WIDTH - 2);
  return `${value > 0 ? '+' : value < 0 ? '-' : ''}${size ?? Math.abs(value).toExponential(0).replace('+', '')}`;
}

export function drawPlot({ line, dots, reach, scale }: Levelled): string[] {
  const width = AXIS_WIDTH + line.length;
  const grid = new Grid({ width, height: 2 * reach + 1 });
  for (let level = -reach; level <= reach; level++) {
    const marked = level % reach === 0 || (reach >= 4 && Math.abs(level) === reach / 2);
    const label = marked ? `${axisFigure((scale * level) / reach)}${level === 0 ? '┼' : '┤'}` : '│';
    grid.write(0, reach - level, label.padStart(AXIS_WIDTH), PENS.quiet);
  }
  grid.write(AXIS_WIDTH, reach, '─'.repeat(Math.max(0, width - AXIS_WIDTH)), PENS.quiet);
  dots.forEach((level, index) => level && grid.write(AXIS_WIDTH + index, reach - level, '·'));
  line.forEach((level, index) => level === null && grid.write(AXIS_WIDTH + index, reach, ' '));
  drawLine(grid, line, reach);
  return grid.rows();
}

/** A plot has few rows, so its scale halves, twice at most, while all that it shows would still fit. */
function zoomFor(shares: readonly number[], fullScale: number): number {
  const peak = Math.max(0, ...shares.map((share) => Math.abs(share) || 0));
  const fits = (zoom: number): boolean => peak * zoom <= 1 + NOISE && fullScale / zoom >= SMALLEST_SCALE;
  return peak < NOISE ? 1 : ([4, 2].find(fits) ?? 1);
}

/** A column for each sample, with the present at the right. Measured is a line; commanded beside it is dots. */
export function levelled<Telemetry>(
  series: Series<Telemetry>,
  samples: readonly (Telemetry | undefined)[],
  present: Telemetry,
  { width, height }: Size,
): Levelled {
  const reach = reachIn(height);
  const count = Math.max(0, width - AXIS_WIDTH);
  const fullScale = series.fullScale(present) || 1;
  const sharesOf = (read: (telemetry: Telemetry) => number | null | undefined): number[] =>
    indexes(count).map((index) => {
      // Before the first sample there is only the axis, so that a plot at rest never changes.
      if (samples.length - count + index < 0) return 0;
      const sample = samples[samples.length - count + index];
      return sample === undefined ? NaN : (read(sample) ?? NaN) / fullScale;
    });
  const wanted = sharesOf((sample) => series.commanded?.(sample));
  // A speed that is held on the edge between two rows must not seem to swing by a whole row.
  const steadied = (share: number, index: number): number =>
    Math.abs(share - wanted[index]!) < NOISE ? wanted[index]! : share;
  const got = series.measured && sharesOf((sample) => series.measured?.(sample)).map(steadied);
  const zoom = zoomFor([...wanted, ...(got ?? [])], fullScale);
  const levelOf = (share: number): number | null => {
    if (Number.isNaN(share)) return null;
    // A creep must not look like a standstill.
    const size = Math.abs(share) < NOISE ? 0 : clamp(round(Math.abs(share) * zoom * reach), 1, reach);
    return Math.sign(share) * size + 0;
  };
  const [commanded, measured] = [wanted.map(levelOf), got?.map(levelOf)];
  return { line: measured ?? commanded, dots: measured ? commanded : [], reach, scale: fullScale / zoom };
}
