/** The result of a check, broken into rows, so that it can be scrolled. */
import { HOW_TO_APPLY, type Report, VERDICTS } from '../../src/console/check/report.js';
import { wrap } from '../kit/format.js';
import { span, type Span } from '../kit/tones.js';

const TONES = { ok: 'quiet', failed: 'danger', note: 'quiet' } as const;
const VERDICT_WIDTH = 5;

export function resultRows({ findings, lines }: Report, width: number): Span[][] {
  const found = findings.flatMap(({ verdict, text }) =>
    wrap(text, width - VERDICT_WIDTH).map((row, index) => {
      const word = index === 0 ? VERDICTS[verdict] : '';
      return [span(word, TONES[verdict]), span(' '.repeat(VERDICT_WIDTH - word.length) + row)];
    }),
  );
  if (lines.length === 0) return found;
  const how = wrap(HOW_TO_APPLY, width).map((row) => [span(row)]);
  return [...found, [span(' ')], ...how, ...lines.map((line) => [span(line, 'strong')])];
}
