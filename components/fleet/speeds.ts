/** Several robots' speeds on one plot. Each line carries its robot's number, so that it needs no colour. */
import chalk from 'chalk';
import { clamp, indexes } from '../../src/base/range.js';
import { SAMPLE_EVERY_MS } from '../../src/console/view/history.js';
import type { Row } from '../../src/fleet/view.js';
import { Grid, type Pen, PENS } from '../kit/grid.js';
import { AXIS_WIDTH, drawLine } from '../kit/series.js';
import type { Size } from '../kit/size.js';

/** Each line carries its robot's number this often, at a place of its own. */
const MARK_EVERY = 12;
const SCALES = [0.5, 1, 2, 5, 10, 20, 50, 100];
/** No red or yellow, which mean trouble. */
const COLOURS: readonly Pen[] = [chalk.green, chalk.cyan, chalk.magenta, chalk.blueBright];
export const MAX_PLOTTED = 9;

export interface SpeedPlot {
  readonly title: string;
  readonly rows: readonly string[];
}

/** The selected robot is drawn last, over the others. */
export function plotSpeeds(robots: readonly Row[], selected: number, { width, height }: Size): SpeedPlot {
  const count = width - AXIS_WIDTH;
  const lines = robots.map(({ number, speeds }) => ({ number, speeds: speeds.slice(-count) }));
  const all = lines.flatMap(({ speeds }) => speeds.map((speed) => speed ?? 0));
  const scaleFor = (peak: number): number => SCALES.find((scale) => peak <= scale * 1.02) ?? SCALES.at(-1)!;
  const [fastest, backwards] = [Math.max(0, ...all), Math.max(0, ...all.map((speed) => -speed))];
  const [top, bottom] = [scaleFor(fastest), backwards < 0.02 ? 0 : -scaleFor(backwards)];
  const rowOf = (speed: number): number =>
    clamp(Math.round(((top - speed) / (top - bottom)) * (height - 1)), 0, height - 1);
  // A creep must not look like a standstill.
  const levelOf = (speed: number | null): number | null =>
    speed && (Math.abs(speed) < 0.02 ? 0 : rowOf(0) - rowOf(speed) || Math.sign(speed));

  const marks: Parameters<Grid['write']>[] = [];
  const grid = new Grid({ width, height });
  for (const row of indexes(height)) grid.write(AXIS_WIDTH - 1, row, '│', PENS.quiet);
  for (const speed of [top, bottom])
    grid.write(0, rowOf(speed), `${speed}┤`.padStart(AXIS_WIDTH), PENS.quiet);
  grid.write(0, rowOf(0), `${'0┼'.padStart(AXIS_WIDTH)}${'─'.repeat(count)}`, PENS.quiet);
  for (const { number, speeds } of lines.toSorted(
    (a, b) => Number(a.number === selected) - Number(b.number === selected),
  )) {
    const pen = COLOURS[(number - 1) % COLOURS.length]!;
    const levels = [...Array<null>(count - speeds.length).fill(null), ...speeds].map(levelOf);
    drawLine(grid, levels, rowOf(0), pen);
    levels.forEach((level, index) => {
      const marked = (count - index - number) % MARK_EVERY === 0;
      if (level && marked) marks.push([AXIS_WIDTH + index, rowOf(0) - level, String(number % 10), pen]);
    });
  }
  for (const mark of marks) grid.write(...mark);
  const whose = `robots ${robots[0]!.number} to ${robots.at(-1)!.number}`;
  return {
    title: `Speed of ${whose}, m/s, last ${Math.round((count * SAMPLE_EVERY_MS) / 1000)} s`,
    rows: grid.rows(),
  };
}
