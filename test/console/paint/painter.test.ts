import xterm from '@xterm/headless';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import StockOutput from '../../../node_modules/ink/build/output.js';
import { fit, widthOf } from '../../../components/widgets/style.js';
import { isUtf8 } from '../../../src/console/paint/glyphs.js';
import { toCells } from '../../../src/console/paint/cells.js';
import Output from '../../../src/console/paint/ink-output.js';
import { Painter } from '../../../src/console/paint/painter.js';

const styled = fc.tuple(
  fc.constantFrom(['', ''], [31, 39], [42, 49], [1, 22], [7, 27]),
  fc.string({ unit: fc.constantFrom(...'ab█● '), minLength: 1, maxLength: 4 }),
);
const line = fc
  .array(styled, { maxLength: 3 })
  .map((spans) => spans.map(([[on, off], text]) => (on ? `\x1b[${on}m${text}\x1b[${off}m` : text)).join(''));
const frame = fc.array(line, { maxLength: 3 }).map((lines) => lines.join('\n'));
const painter = () => new Painter({ colour: true, glyphs: 'full' });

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
      Array.from({ length: 20 }, (_, x) => `${characters[x] ?? ' '}${styles[x] ?? 0}`),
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

it('measures and truncates styled text', () => {
  expect(widthOf('\x1b[31mred\x1b[39m█😀')).toBe(5);
  expect(fit('ab\x1b[31mcdef\x1b[39m', 4)).toBe('ab\x1b[0;31mc…\x1b[0m');
});

it('reads the locale as the C library does', () => {
  expect([{ LANG: 'en_GB.UTF-8' }, { LANG: 'C.utf8', LC_ALL: 'C' }, {}].map(isUtf8)).toEqual([
    true,
    false,
    false,
  ]);
});
