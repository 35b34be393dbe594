import xterm from '@xterm/headless';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import StockOutput from '../../../node_modules/ink/build/output.js';
import stockMeasure from '../../../node_modules/ink/build/measure-text.js';
import stockWrap from '../../../node_modules/ink/build/wrap-text.js';
import cellWidth from '../../../src/console/paint/cell-width.js';
import { coloursFor } from '../../../src/console/paint/colours.js';
import { measureText, wrapText } from '../../../src/console/paint/ink-text.js';
import { isUtf8 } from '../../../src/console/paint/glyphs.js';
import { toCells } from '../../../src/console/paint/cells.js';
import Output from '../../../src/console/paint/ink-output.js';
import { Painter } from '../../../src/console/paint/painter.js';

const styled = fc.tuple(
  fc.constantFrom(
    ['', ''],
    [31, 39],
    [42, 49],
    [1, 22],
    [7, 27],
    ['38;5;208', 39],
    ['48;5;7', 49],
    ['38;2;1;0;42', 39],
  ),
  fc.string({ unit: fc.constantFrom(...'ab█● '), minLength: 1, maxLength: 4 }),
);
const line = fc
  .array(styled, { maxLength: 3 })
  .map((spans) => spans.map(([[on, off], text]) => (on ? `\x1b[${on}m${text}\x1b[${off}m` : text)).join(''));
const frame = fc.array(line, { maxLength: 3 }).map((lines) => lines.join('\n'));
const painter = (colours = 'rgb') => new Painter({ colours, glyphs: 'full' });

async function screenAfter(output) {
  const emulator = new xterm.Terminal({ cols: 12, rows: 3, allowProposedApi: true });
  await new Promise((resolve) => emulator.write(`\x1b[?7l${output}`, resolve));
  const cells = [0, 1, 2].flatMap((y) =>
    Array.from({ length: 12 }, (_, x) => emulator.buffer.active.getLine(y).getCell(x)),
  );
  return cells.map((cell) =>
    [cell.getChars(), cell.getFgColor(), cell.getBgColor(), cell.isBold(), cell.isInverse()].join(),
  );
}

it('leaves the same screen from changes alone as from the whole last frame', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(frame, { minLength: 1, maxLength: 4 }), async (frames) => {
      const incremental = painter();
      const changes = frames.map((next) => incremental.paint(next, 12, 3)).join('');
      expect(await screenAfter(changes)).toEqual(await screenAfter(painter().paint(frames.at(-1), 12, 3)));
    }),
    { numRuns: 60 },
  );
});

it('sends only the cell that changed, and nothing for the same frame', () => {
  const paint = painter();
  paint.paint('speed 10\nsame', 80, 24);
  expect([paint.paint('speed 19\nsame', 80, 24), paint.paint('speed 19\nsame', 80, 24)]).toEqual([
    '\x1b[1;8H\x1b[m9',
    '',
  ]);
});

it('lets no escape sequence, control or wide character through', () => {
  expect(painter().paint('\x1b]0;x\x07日😀', 8, 1)).toBe('\x1b[1;1H\x1b[m?]0;x???');
});

it("composes what Ink's own output module composes", () => {
  const cellsOf = (Kind, writes) => {
    const output = new Kind({ width: 20, height: 4 });
    output.clip({ y1: 0, y2: 3 });
    for (const [x, y, text] of writes) output.write(x, y, text, { transformers: [] });
    const rows = output.get().output.split('\n').map(toCells);
    return rows.map(({ characters, styles }) =>
      Array.from({ length: 20 }, (_, x) => `${characters[x] ?? ' '}${styles[x] ?? ''}`),
    );
  };
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(8), fc.nat(3), frame)), (writes) => {
      // Frames that share rows, or differ only in where a line starts.
      for (const next of [writes, writes.slice(1), writes, writes.map(([x, ...rest]) => [x >> 1, ...rest])])
        expect(cellsOf(Output, next)).toEqual(cellsOf(StockOutput, next));
    }),
  );
});

it('shows what a terminal makes of the frame itself, in any colours', async () => {
  await fc.assert(
    fc.asyncProperty(line, async (text) => {
      const cellsOf = async (output) => (await screenAfter(output)).map((cell) => cell.replace(/^ /, ''));
      expect(await cellsOf(painter().paint(text, 12, 3))).toEqual(await cellsOf(text));
    }),
    { numRuns: 60 },
  );
});

it.each([
  ['38;5;208', 'rgb', '0;38;5;208'],
  ['1;48;5;1;38;5;0', 256, '0;1;38;5;0;48;5;1'],
  ['48;2;255;135;0', 'rgb', '0;48;2;255;135;0'],
  ['48;2;255;0;0', 256, '0;48;5;196'],
  ['48;2;255;0;0', 16, '0;101'],
  ['30;48;5;208', 'none', '0;7'],
  ['38;5;208', 'none', ''],
  ['1;38;5', 'rgb', '0;1'],
])('sends the style %s to a terminal with %s colours as %s', (style, colours, sent) => {
  expect(painter(colours).paint(`\x1b[${style}mx`, 1, 1)).toBe(`\x1b[1;1H\x1b[${sent}mx`);
});

it("reads a terminal's colours from its environment", () => {
  const envs = [
    { TERM: 'xterm' },
    { TERM: 'tmux-256color' },
    { TERM: 'xterm-kitty' },
    { TERM: 'xterm', COLORTERM: 'truecolor' },
    { TERM: 'xterm-kitty', NO_COLOR: '1' },
  ];
  expect(envs.map(coloursFor)).toEqual([16, 256, 'rgb', 'rgb', 'none']);
});

it("measures, wraps and cuts as Ink's own modules do", () => {
  const wraps = fc.constantFrom('wrap', 'truncate', 'truncate-start', 'truncate-middle', 'truncate-end');
  fc.assert(
    fc.property(frame, line, fc.integer({ min: 1, max: 12 }), wraps, (text, row, width, wrap) => {
      expect(measureText(text)).toEqual(stockMeasure(text));
      expect(cellWidth(row)).toBe(stockMeasure(row).width);
      expect(wrapText(text, width, wrap)).toBe(stockWrap(text, width, wrap));
    }),
  );
});

it('reads the locale as the C library does', () => {
  expect([{ LANG: 'en_GB.UTF-8' }, { LANG: 'C.utf8', LC_ALL: 'C' }, {}].map(isUtf8)).toEqual([
    true,
    false,
    false,
  ]);
});
