/** The help's text, broken into columns of rows so that it can be scrolled. */
import { indexes } from '../../src/base/range.js';
import type { View } from '../../src/console/view/view.js';
import { wrap } from '../kit/format.js';
import type { Size } from '../kit/size.js';
import { span, type Span } from '../kit/tones.js';
import { identify } from '../panels/index.js';
import { hintsOf, LEGEND, TIMELINE_LEGEND } from './legend.js';

const MIN_COLUMN_WIDTH = 38;
const MAX_COLUMN_WIDTH = 56;

type Section = View['help'][number];
type Row = readonly Span[];

export interface HelpColumns {
  readonly width: number;
  readonly columns: readonly (readonly Row[])[];
}

function sectionRows({ title, hints }: Section, width: number): Row[] {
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

/** Shares rows among columns, filling the first to at least `least` rows. No entry is split between two. */
function flow(rows: readonly Row[], count: number, least = 0): Row[][] {
  const length = Math.max(Math.ceil(rows.length / count), least);
  const continues = (row: Row | undefined): boolean => row?.[0]!.text.trim() === '';
  const startOf = (column: number): number => {
    let start = column * length;
    while (continues(rows[start])) start++;
    return start;
  };
  return indexes(count).map((column) => rows.slice(startOf(column), startOf(column + 1)));
}

/** The legend for the whole screen, and then the focused panel's own. */
function legendOf({ snapshot, focus, timeline }: View): Section[] {
  const { title, panel } = identify(snapshot, focus);
  return [
    { title: 'Timeline', hints: timeline ? TIMELINE_LEGEND : [] },
    { title: 'Legend', hints: LEGEND },
    { title: `Legend: ${title}`, hints: hintsOf(panel.legend) },
  ];
}

/**
 * Each section of keys gets a column if it fits in one. Otherwise they flow on, so that no room is left
 * empty. The legend takes the columns that are left, or else goes under the keys.
 */
export function helpColumns(view: View, room: Size): HelpColumns {
  const count = Math.max(1, Math.floor(room.width / MIN_COLUMN_WIDTH));
  const width = Math.min(MAX_COLUMN_WIDTH, Math.floor(room.width / count));
  const rowsOf = (sections: readonly Section[]): Row[][] =>
    sections.filter(({ hints }) => hints.length > 0).map((section) => sectionRows(section, width - 1));
  const [sections, legend] = [rowsOf(view.help), rowsOf(legendOf(view)).flat()];
  const fit = sections.length <= count && sections.every((rows) => rows.length <= room.height);
  const keys = fit ? sections : flow(sections.flat(), count, Math.min(room.height, sections[0]?.length ?? 0));
  if (keys.length < count) return { width, columns: [...keys, ...flow(legend, count - keys.length)] };
  const keyRows = rowsIn({ width, columns: keys }) + 1;
  const padded = (rows: readonly Row[]): Row[] => indexes(keyRows).map((row) => rows[row] ?? [span(' ')]);
  return { width, columns: flow(legend, count).map((rows, column) => [...padded(keys[column]!), ...rows]) };
}

export const rowsIn = ({ columns }: HelpColumns): number =>
  Math.max(0, ...columns.map((rows) => rows.length));
