import { indexes } from '../../src/base/range.js';
import type { View } from '../../src/console/view/view.js';
import { wrap } from '../widgets/format.js';
import type { Size } from '../widgets/frame.js';
import { fit, inverse, strong } from '../widgets/style.js';

const MIN_COLUMN_WIDTH = 38;
const MAX_COLUMN_WIDTH = 56;

function sectionRows({ title, hints }: View['help'][number], width: number): string[] {
  const keyWidth = Math.min(
    width > MIN_COLUMN_WIDTH ? 9 : 7,
    Math.max(...hints.map(({ keys }) => keys.length)),
  );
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
