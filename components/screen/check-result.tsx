import type { ReactNode } from 'react';
import type { ResultCard } from '../../src/console/view/check-card.js';
import { Frame } from '../kit/frame.js';
import { inside, type Size } from '../kit/size.js';
import { Spans } from '../kit/spans.js';
import { span } from '../kit/tones.js';
import { resultRows } from './check-text.js';

interface Props extends Size {
  readonly title: string;
  readonly card: ResultCard;
}

const PRINTED = span('This is printed again when you quit', 'quiet');

/** What the check found, and the config lines that mend it. It scrolls where the screen cannot hold it. */
export function CheckResult({ title, card, ...size }: Props): ReactNode {
  const room = inside(size);
  const rows = resultRows(card, room.width);
  const hidden = Math.max(0, rows.length - room.height);
  const skipped = Math.min(card.down, hidden);
  const faulty = card.findings.some(({ verdict }) => verdict === 'failed');
  const status = faulty ? span(` ${card.headline} `, 'danger') : span(card.headline);
  const footnote = skipped < hidden ? span(` ▼ ${hidden - skipped} more: j/k scroll `, 'inverse') : PRINTED;
  return (
    <Frame {...size} title={title} status={[status]} footnote={[footnote]} focused>
      {rows.slice(skipped, skipped + room.height).map((spans, row) => (
        <Spans key={row} spans={spans} />
      ))}
    </Frame>
  );
}
