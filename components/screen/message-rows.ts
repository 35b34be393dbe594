import type { View } from '../../src/console/view/view.js';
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

function questionRows({ dialog, snapshot, focus, columns: width }: View): string[] {
  const banded: Style = (row) => inverse(fit(row, width));
  if (dialog?.type === 'confirm') return paragraph('?', `${dialog.question} (y/n)`, banded, width);
  if (dialog?.type === 'choose') {
    const choices = dialog.choices.map(({ digit, label }) => `${digit} ${label}`);
    return paragraph('?', [dialog.question, ...choices].join('  '), banded, width);
  }
  if (dialog?.type !== 'ask') return [];
  const { question, typed } = dialog;
  const { ask, unit, min, max, note } = question;
  const device = snapshot.devices.find(({ id }) => id === focus);
  const value = device?.link === 'live' ? question.present(device.telemetry) : null;
  const now = value === null ? ', now unknown' : `, now ${value} ${unit}`;
  const parts = [`${ask}${now}.${note ? ` ${note}` : ''}`, `New value, ${min} to ${max} ${unit}: ${typed}_`];
  // The second row is chosen with room for any answer, so that typing never moves the layout.
  const oneRow = parts.join(' ').length - typed.length + String(max).length + 5 <= width;
  if (oneRow) return paragraph('?', parts.join(' '), banded, width);
  return [...paragraph('?', parts[0]!, banded, width), ...paragraph(' ', parts[1]!, banded, width)];
}

/** The open question, then what needs attention now. */
export function urgentRows(view: View): string[] {
  const { dialog, notices, columns, outage } = view;
  const rows = notices
    .filter(({ level }) => level !== 'hint' || !dialog)
    .flatMap(({ level, text }) => paragraph(NOTICES[level].sign, text, NOTICES[level].pen, columns));
  // With the controller gone, the account of the stops matters more than the panels.
  return [...questionRows(view), ...(outage ? rows : shortened(rows, MAX_NOTICE_ROWS, columns))];
}

export function shortened(rows: string[], height: number, width: number): string[] {
  if (rows.length <= height) return rows;
  return [...rows.slice(0, height - 1), spread(rows[height - 1]!, ` (+${rows.length - height} more)`, width)];
}

/** The event log, newest at the bottom. */
export function logRows({ log, logBack, columns }: View, height: number): string[] {
  const end = Math.max(log.length - logBack, Math.min(height, log.length));
  const rows = log
    .slice(Math.max(0, end - height), end)
    .map(
      ({ wallMs, level, text }) =>
        ` ${STAMPS[level](clockTime(wallMs))} ${(level === 'info' && logBack === 0 ? quiet : plain)(text)}`,
    );
  const newer = log.length - end;
  if (logBack > 0 && rows.length > 0)
    rows.push(spread(rows.pop()!, inverse(` ${newer > 0 ? `▼ ${newer} newer` : 'whole log'} `), columns));
  return rows;
}
