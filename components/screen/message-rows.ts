import type { Dialog, View } from '../../src/console/view/view.js';
import { clockTime, wrap } from '../widgets/format.js';
import { danger, fit, inverse, plain, quiet, spread, strong, type Style, warning } from '../widgets/style.js';

const NOTICES = {
  hint: { sign: '›', pen: strong },
  warn: { sign: '!', pen: warning },
  alarm: { sign: '!', pen: danger },
};
/** The log is the past, so only its times are coloured. */
const STAMPS = { info: quiet, warn: warning, alarm: danger };
const MAX_NOTICE_ROWS = 7;

function paragraph(sign: string, text: string, pen: Style, width: number): string[] {
  return wrap(text, width - 4).map((row, index) => pen(` ${index === 0 ? sign : ' '} ${row} `));
}

function questionRows(dialog: Dialog | null, width: number): string[] {
  const banded: Style = (row) => inverse(fit(row, width));
  if (dialog?.type === 'confirm') return paragraph('?', `${dialog.question} (y/n)`, banded, width);
  if (dialog?.type === 'choose') {
    const choices = dialog.choices.map(({ label }, index) => `${index + 1} ${label}`);
    return paragraph('?', [dialog.question, ...choices].join('  '), banded, width);
  }
  if (dialog?.type !== 'ask') return [];
  const { ask, min, max } = dialog.question;
  return paragraph('?', `${ask}, ${min} to ${max}: ${dialog.typed}_`, banded, width);
}

/** The open question, then what needs attention now. */
export function urgentRows({ dialog, notices, columns, outage }: View): string[] {
  const rows = notices
    .filter(({ level }) => level !== 'hint' || !dialog)
    .flatMap(({ level, text }) => paragraph(NOTICES[level].sign, text, NOTICES[level].pen, columns));
  // With the controller gone, the account of the stops matters more than the panels.
  return [...questionRows(dialog, columns), ...(outage ? rows : shortened(rows, MAX_NOTICE_ROWS, columns))];
}

export function shortened(rows: string[], height: number, width: number): string[] {
  if (rows.length <= height) return rows;
  return [...rows.slice(0, height - 1), spread(rows[height - 1]!, ` (+${rows.length - height} more)`, width)];
}

/** The event log, newest first. */
export function logRows({ log, logBack, columns }: View, height: number): string[] {
  const end = Math.max(0, log.length - logBack);
  return log
    .slice(Math.max(0, end - height), end)
    .reverse()
    .map(({ wallMs, level, text }, index) => {
      const row = ` ${STAMPS[level](clockTime(wallMs))} ${(level === 'info' ? quiet : plain)(text)}`;
      return index === 0 && logBack > 0 ? spread(row, inverse(` ▲ ${logBack} newer `), columns) : row;
    });
}
