/** The help's text, broken into columns of rows so that it can be scrolled. */
import { indexes } from '../../src/base/range.js';
import type { View } from '../../src/console/view/view.js';
import { wrap } from '../kit/format.js';
import type { Size } from '../kit/size.js';
import { span, type Span } from '../kit/tones.js';

const MIN_COLUMN_WIDTH = 38;
const MAX_COLUMN_WIDTH = 56;

type Row = readonly Span[];

export interface HelpColumns {
  readonly width: number;
  readonly columns: readonly (readonly Row[])[];
}

function sectionRows({ title, hints }: View['help'][number], width: number): Row[] {
  const keyWidth = Math.min(
    width > MIN_COLUMN_WIDTH ? 9 : 7,
    Math.max(...hints.map(({ keys }) => keys.length)),
  );
  const rows = hints.flatMap(({ keys, text }) => {
    const indent = Math.max(keyWidth, keys.length);
    return wrap(text, width - indent - 1).map((row, index) => [
      span((index === 0 ? keys : '').padEnd(indent), 'strong'),
      span(` ${row}`),
    ]);
  });
  return [[span(` ${title} `, 'inverse')], ...rows];
}

/** Each section gets a column if it fits in one. Otherwise the sections flow on, so that no room is left empty. */
export function helpColumns(sections: View['help'], room: Size): HelpColumns {
  const count = Math.max(1, Math.floor(room.width / MIN_COLUMN_WIDTH));
  const width = Math.min(MAX_COLUMN_WIDTH, Math.floor(room.width / count));
  const columns = sections
    .filter(({ hints }) => hints.length > 0)
    .map((section) => sectionRows(section, width - 1));
  if (columns.length <= count && columns.every((rows) => rows.length <= room.height))
    return { width, columns };
  const all = columns.flat();
  const length = Math.max(Math.ceil(all.length / count), Math.min(room.height, columns[0]?.length ?? 0));
  return {
    width,
    columns: indexes(count).map((column) => all.slice(column * length, (column + 1) * length)),
  };
}

export const rowsIn = ({ columns }: HelpColumns): number =>
  Math.max(0, ...columns.map((rows) => rows.length));
