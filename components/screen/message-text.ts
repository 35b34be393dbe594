/** The open question and the notices, broken into rows. The screen makes room for as many as there are. */
import type { Notice, View } from '../../src/console/view/view.js';
import { wrap } from '../kit/format.js';
import { perView } from './per-view.js';

export interface MessageRow {
  /** In the margin of a paragraph's first row. */
  readonly sign: string;
  readonly text: string;
}

export type NoticeRow = MessageRow & Pick<Notice, 'level'>;

const SIGNS = { hint: '›', warn: '!', alarm: '!' };
const MAX_NOTICE_ROWS = 7;
/** The sign and the spaces around a row's text. */
const MARGINS = 4;

function paragraph(sign: string, text: string, width: number): MessageRow[] {
  return wrap(text, width - MARGINS).map((row, index) => ({ sign: index === 0 ? sign : ' ', text: row }));
}

export const questionRows = perView(({ dialog, snapshot, focus, columns: width }): MessageRow[] => {
  if (dialog?.type === 'confirm') return paragraph('?', `${dialog.question} (y/n)`, width);
  if (dialog?.type === 'choose') {
    const choices = dialog.choices.map(({ digit, label }) => `${digit} ${label}`);
    return paragraph('?', [dialog.question, ...choices].join('  '), width);
  }
  if (dialog?.type === 'run-name')
    return [
      ...paragraph('?', 'Start a new run? Space e-stops, so join words with -.', width),
      ...paragraph(' ', `Name, if any: ${dialog.typed}_`, width),
    ];
  if (dialog?.type !== 'ask') return [];
  const { question, typed } = dialog;
  const { ask, unit, min, max, note } = question;
  const device = snapshot.devices.find(({ id }) => id === focus);
  const value = device?.link === 'live' ? question.present(device.telemetry) : null;
  const now = value === null ? ', now unknown' : `, now ${value} ${unit}`;
  const parts = [`${ask}${now}.${note ? ` ${note}` : ''}`, `New value, ${min} to ${max} ${unit}: ${typed}_`];
  // There must be room for the longest answer, so that typing never moves the layout.
  const oneRow = parts.join(' ').length - typed.length + String(max).length + 1 + MARGINS <= width;
  if (oneRow) return paragraph('?', parts.join(' '), width);
  return [...paragraph('?', parts[0]!, width), ...paragraph(' ', parts[1]!, width)];
});

/** What needs attention now. Hints wait while a question or the help is open. */
export const noticeRows = perView(({ notices, dialog, columns }): NoticeRow[] =>
  notices
    .filter(({ level }) => level !== 'hint' || !dialog)
    .flatMap(({ level, text }) => paragraph(SIGNS[level], text, columns).map((row) => ({ ...row, level }))),
);

/** The rows that the question and the notices ask for. */
export function urgentCount(view: View): number {
  // With the controller gone, the report of the stops matters more than the panels.
  const most = view.outage ? Infinity : MAX_NOTICE_ROWS;
  return questionRows(view).length + Math.min(noticeRows(view).length, most);
}
