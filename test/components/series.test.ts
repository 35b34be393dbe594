import { expect, it } from 'vitest';
import { drawPlot, levelled } from '../../components/kit/series.js';
import { unstyled } from '../../src/console/paint/cells.js';

const series = {
  name: 'speed',
  unit: 'm/s',
  fullScale: () => 2,
  commanded: ([set]) => set,
  measured: ([, is]) => is,
};
const plot = (...args) => drawPlot(levelled(...args));
const drawn = (samples) =>
  plot(series, samples, samples[0], { width: 6 + samples.length, height: 8 }).map((row) =>
    unstyled(row).slice(6),
  );

it('draws a steady speed between two rows as one line', () => {
  const rows = drawn([[2, 2], ...[0.999, 1.001, 0.998, 1].map((is) => [1, is])]);
  expect(rows.slice(0, 3)).toEqual(['─╮   ', ' ╰───', '     ']);
});

it.each([
  [0, '+2┤'],
  [0.4, '+0.5┤'],
  [-1, '+1┤'],
  [1.2, '+2┤'],
])('scales a speed of %d to %s', (speed, top) => {
  expect(unstyled(plot(series, [[speed, speed]], [], { width: 7, height: 8 })[0])).toContain(top);
});

it('draws reverse below the axis, and a command that is not met as dots', () => {
  expect(drawn(Array(3).fill([-2, -0.6])).slice(3)).toEqual(['───', '───', '   ', '···']);
});

it.each([
  [0.75, ['+0.75┤', '+.375┤', '    0┼', '-.375┤', '-0.75┤']],
  [0.025, ['+.025┤', '+.013┤', '    0┼', '-.013┤', '-.025┤']],
  [12.25, ['+12.3┤', '+6.13┤', '    0┼', '-6.13┤', '-12.3┤']],
  [10_000, [' +1e4┤', '+5000┤', '    0┼', '-5000┤', ' -1e4┤']],
])('keeps the axis straight at a scale of %d', (scale, marks) => {
  const rows = drawPlot({ line: [], dots: [], reach: 4, scale }).map(unstyled);
  expect(rows.filter((_, row) => row % 2 === 0)).toEqual(marks);
});
