import type { ReactNode } from 'react';
import { clamp, indexes } from '../../src/base/range.js';
import type { View } from '../../src/console/view/view.js';
import { wrap } from '../widgets/format.js';
import { frame, inside, type Size } from '../widgets/frame.js';
import { fit, inverse, quiet, strong } from '../widgets/style.js';
import { type Area, Tile } from './tile.js';

const MIN_COLUMN_WIDTH = 38;
const MAX_COLUMN_WIDTH = 56;

function sectionRows({ title, hints }: View['help'][number], width: number): string[] {
  const keyWidth = Math.min(7, Math.max(...hints.map(({ keys }) => keys.length)));
  const rows = hints.flatMap(({ keys, text }) => {
    const indent = Math.max(keyWidth, keys.length);
    return wrap(text, width - indent - 1).map(
      (row, index) => `${strong((index === 0 ? keys : '').padEnd(indent))} ${row}`,
    );
  });
  return [inverse(` ${title} `), ...rows];
}

/** A column for each section where each fits in one. Otherwise they flow on, so that no room is left empty. */
export function helpRows(sections: View['help'], { width, height }: Size): string[] {
  const count = Math.max(1, Math.floor(width / MIN_COLUMN_WIDTH));
  const columnWidth = Math.min(MAX_COLUMN_WIDTH, Math.floor(width / count));
  let columns = sections
    .filter(({ hints }) => hints.length > 0)
    .map((section) => sectionRows(section, columnWidth - 1));
  if (columns.length > count || columns.some((rows) => rows.length > height)) {
    const all = columns.flat();
    const length = Math.max(Math.ceil(all.length / count), Math.min(height, columns[0]?.length ?? 0));
    columns = indexes(count).map((column) => all.slice(column * length, (column + 1) * length));
  }
  return indexes(Math.max(0, ...columns.map((rows) => rows.length))).map((row) =>
    columns.map((rows) => fit(rows[row] ?? '', columnWidth)).join(''),
  );
}

/** Every key that works here. It scrolls where the screen cannot hold it. */
export function Help({ area }: { readonly area: Area }): ReactNode {
  const size = inside(area);
  const draw = ({ help, dialog }: View): string[] => {
    const rows = helpRows(help, size);
    const skipped = clamp(
      dialog?.type === 'help' ? dialog.down : 0,
      0,
      Math.max(0, rows.length - size.height),
    );
    const below = rows.length - skipped - size.height;
    const status = below > 0 ? inverse(` ▼ ${below} more: j/k scroll `) : '';
    const footnote = quiet('A software stop does not replace a hardware e-stop');
    return frame({ ...area, title: 'Help', status, footnote, focused: true }, rows.slice(skipped));
  };
  return <Tile area={area} draw={draw} />;
}
