/** Fits the fleet to the screen: which rows are in sight, and what is said of those that are not. */
import { clamp } from '../../src/base/range.js';
import type { Hint, Notice } from '../../src/console/view/view.js';
import { byText, listed } from '../../src/fleet/names.js';
import { LEVELS, type List, type Row, type Sheet } from '../../src/fleet/view.js';
import { wrap } from '../kit/format.js';
import { inside } from '../kit/size.js';
import type { Column } from '../kit/table.js';
import { span, type Span, type Tone } from '../kit/tones.js';
import { fieldsFor, LEVEL_TONES } from './cells.js';
import { MAX_PLOTTED, plotSpeeds, type SpeedPlot } from './speeds.js';

/** The bar, the table's heading and the keys. */
const FIXED_ROWS = 3;
const MIN_PLOT = { columns: 100, rows: 7 };
const MAX_PLOT_ROWS = 23;
const MIN_LIST_ROWS = 4;
const MIN_MESSAGE_ROWS = 4;
const NOTICE_TONES = { hint: 'strong', warn: 'warning', alarm: 'danger' } as const;

interface Room {
  readonly columns: number;
  readonly rows: number;
}

/** All that is on the screen, as plain values. */
export interface Page extends Room {
  readonly bar: {
    readonly tone: 'resting' | 'moving' | 'warning' | 'danger';
    readonly left: string;
    readonly right: string;
    readonly link: string;
  };
  readonly fields: readonly (Column & { readonly figure: boolean })[];
  /** The number of the first robot in sight. */
  readonly first: number;
  readonly cells: readonly (readonly Span[])[];
  /** What is scrolled out of sight. */
  readonly beyond: string;
  readonly plot: SpeedPlot | null;
  readonly messages: readonly Span[];
  readonly sheet: {
    readonly title: string;
    readonly lines: readonly (readonly Span[])[];
    /** How far it can be scrolled, and how many lines are still below. */
    readonly reach: number;
    readonly below: number;
    readonly ask: readonly string[];
  } | null;
  readonly hints: readonly Hint[];
}

function barOf({ robots, together }: List, columns: number): Page['bar'] {
  const count = (word: string, test: (row: Row) => boolean): string[] => {
    const found = robots.filter(test).length;
    return found > 0 ? [`${found} ${word}`] : [];
  };
  const inState = (state: Row['state']): string[] => count(state, (row) => row.state === state);
  const lost = [
    ...count('NOT DELIVERED', ({ owes }) => owes),
    ...inState('UNREACHABLE'),
    ...inState('FROZEN'),
  ];
  const alarms = count('in alarm', ({ level, state }) => level === 'alarm' && state !== 'E-STOP');
  const waiting = [...inState('LOGIN'), ...inState('CONNECTING')];
  const armed = [
    ...count('moving', ({ moving }) => moving),
    ...count('ARMED', (row) => row.state === 'ARMED' && !row.moving),
  ];
  const bad = [...lost, ...inState('E-STOP'), ...alarms];
  const warnings = count('to check', ({ level, old }) => level === 'warn' && !old);
  const left = `FLEET  ${[...bad, ...armed, ...warnings, ...waiting, ...inState('DISARMED')].join(' · ')}`;
  const known = robots.filter(({ snapshot }) => snapshot);
  const simulated = known.filter((row) => row.simulated).length;
  const trips = robots.flatMap(({ roundTripMs }) => roundTripMs ?? []);
  const right = [
    together && 'stop together',
    simulated > 0 && (simulated === known.length ? 'SIMULATED' : 'PART SIMULATED'),
  ]
    .filter(Boolean)
    .join('  ');
  const link = trips.length > 0 ? `worst link ${Math.max(1, Math.round(Math.max(...trips)))} ms` : '';
  const tone =
    bad.length > 0 ? 'danger' : warnings.length > 0 ? 'warning' : armed.length > 0 ? 'moving' : 'resting';
  return { tone, left, right, link: left.length + right.length + 24 <= columns ? link : '' };
}

function paragraph(sign: string, text: string, tone: Tone | undefined, width: number): Span[] {
  return wrap(text, width - 4).map((row, index) => span(` ${index === 0 ? sign : ' '} ${row} `, tone));
}

/** The notes that their rows do not show whole, worst first. Robots with the same note share a line. */
function troubleLines(unseen: readonly Row[], levels: readonly Row['level'][], width: number): Span[] {
  return levels.flatMap((level) => {
    const entries = unseen.filter((row) => row.level === level);
    const texts = entries.map(
      ({ label, state, note, old }) =>
        [label, old || state === 'E-STOP' ? `${state}, ${note}` : note] as const,
    );
    return byText(texts).flatMap(([text, labels]) =>
      paragraph('!', `${listed(labels)}: ${text}`, LEVEL_TONES[level], width),
    );
  });
}

function messagesOf(
  notices: readonly Notice[],
  unseen: readonly Row[],
  width: number,
  height: number,
): Span[] {
  const said = (hint: boolean): Span[] =>
    notices
      .filter(({ level }) => (level === 'hint') === hint)
      .flatMap(({ level, text }) => paragraph(hint ? '›' : '!', text, NOTICE_TONES[level], width));
  // The answer to a key comes first, but never takes all the room.
  const [answers, room] = [said(false), Math.ceil(height / 2)];
  const lines = [
    ...answers.slice(0, room),
    ...troubleLines(unseen, LEVELS.slice(0, -1), width),
    ...answers.slice(room),
  ];
  if (lines.length <= height) return [...lines, ...said(true)].slice(0, height);
  const more = ` … ${lines.length - height + 1} more lines; tab selects each robot in trouble`;
  return height < 2 ? lines.slice(0, height) : [...lines.slice(0, height - 1), span(more, 'strong')];
}

function sheetOf(
  { title, lines, ask, down }: Sheet,
  width: number,
  height: number,
): NonNullable<Page['sheet']> {
  const asked = wrap(ask, width - 4).slice(0, height);
  const room = inside({ width, height: height - asked.length });
  const keyWidth = Math.min(Math.floor(room.width / 3), Math.max(0, ...lines.map(({ keys }) => keys.length)));
  const rows = lines.flatMap(({ keys, text }) => {
    const [left, right] = [wrap(keys, keyWidth), wrap(text, room.width - (keyWidth && keyWidth + 2))];
    return (left.length > right.length ? left : right).map((_, index) => [
      span((left[index] ?? '').padEnd(keyWidth && keyWidth + 2), 'strong'),
      span(right[index] ?? ''),
    ]);
  });
  // With no room for a line, no scrolling shows one.
  const reach = room.height === 0 && rows.length > 0 ? Infinity : Math.max(0, rows.length - room.height);
  const from = clamp(down, 0, reach);
  return { title, lines: rows.slice(from, from + room.height), reach, below: reach - from, ask: asked };
}

const heightOf = (sheet: Page['sheet']): number =>
  sheet ? sheet.ask.length + (sheet.lines.length > 0 ? sheet.lines.length + 2 : 0) : 0;

export function layOut(list: List, { columns, rows }: Room): Page {
  const { robots, selected, notices, hints } = list;
  const fields = fieldsFor(robots, selected, columns);
  const body = Math.max(1, rows - FIXED_ROWS);
  const sheet =
    list.sheet &&
    sheetOf(list.sheet, columns, body - Math.min(robots.length + 1, MIN_LIST_ROWS + 1, Math.floor(body / 3)));
  const free = Math.max(1, body - heightOf(sheet));
  // A long list leaves the messages a fixed room, so that it stands still as they come and go.
  const kept = Math.min(sheet ? 1 : MIN_MESSAGE_ROWS, Math.floor(free / 3));
  const scrolls = robots.length > free - kept;
  const height = scrolls ? Math.max(1, free - kept - 1) : robots.length;
  const top = clamp(selected - 1 - Math.floor(height / 2), 0, robots.length - height);
  const seen = robots.slice(top, top + height);
  const noteWidth = fields.at(-1)!.width;
  const unseen = robots.filter((row) => !seen.includes(row) || row.note.length > noteWidth);
  const rest = Math.max(0, free - height - Number(scrolls));
  // Causes that the sheet lists need no second line.
  const messages = messagesOf(
    notices,
    sheet ? unseen.filter(({ level }) => level === 'lost') : unseen,
    columns,
    rest,
  );

  const plotRows = Math.min(MAX_PLOT_ROWS, rest - Math.max(MIN_MESSAGE_ROWS, messages.length));
  const from = clamp(selected - MAX_PLOTTED, 0, robots.length);
  const plot =
    columns >= MIN_PLOT.columns && plotRows >= MIN_PLOT.rows
      ? plotSpeeds(
          robots.slice(from, from + MAX_PLOTTED),
          selected,
          inside({ width: columns, height: plotRows }),
        )
      : null;
  const below = robots.length - top - height;
  return {
    columns,
    rows,
    bar: barOf(list, columns),
    fields: fields.map(({ title, width, align = 'right', figure = false }) => ({
      title,
      width,
      align,
      figure,
    })),
    first: top + 1,
    cells: seen.map((row) => fields.map(({ cell }) => cell(row))),
    beyond:
      scrolls && free > 1
        ? [top > 0 && `▲ ${top} above`, below > 0 && `▼ ${below} below`].filter(Boolean).join('  ')
        : '',
    plot,
    messages,
    sheet,
    hints,
  };
}

/** A page without what changes all the time. */
export function withoutFigures(page: Page): object {
  const cells = page.cells.map((row) => row.filter((_, index) => !page.fields[index]!.figure));
  return { ...page, bar: { ...page.bar, link: '' }, cells, plot: page.plot?.title };
}

/** The number of the robot that is drawn on a row of the screen. */
export function robotAt({ first, cells }: Page, row: number): string | undefined {
  const index = row - (FIXED_ROWS - 1);
  return cells[index] && String(first + index);
}
