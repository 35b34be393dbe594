import { Box } from 'ink';
import type { ReactNode } from 'react';
import type { StepCard } from '../../src/console/view/check-card.js';
import { wrap } from '../kit/format.js';
import { Frame } from '../kit/frame.js';
import { Label } from '../kit/label.js';
import { inside, type Size } from '../kit/size.js';
import { span, type Tone } from '../kit/tones.js';

interface Props extends Size {
  readonly title: string;
  readonly card: StepCard;
}

const CHOICE_WIDTH = 32;
/** With fewer rows than this, the paragraphs have no gaps between them. */
const ROOMY_HEIGHT = 11;

/** One step of the check: the part, the key that moves it, and the question. */
export function CheckStep({ title, card, ...size }: Props): ReactNode {
  const { part, text, obstacle, action, moving, answerable, question, choices, typed } = card;
  const room = inside(size);
  const paragraph = (words: string, tone?: Tone): ReactNode =>
    wrap(words, room.width).map((row, index) => (
      <Label key={index} tone={tone}>
        {row}
      </Label>
    ));
  const asking = answerable ? 'plain' : 'quiet';
  return (
    <Frame {...size} title={title} status={[span(`step ${card.number} of ${card.count}`)]} focused>
      <Box flexDirection="column" rowGap={room.height >= ROOMY_HEIGHT ? 1 : 0}>
        <Box flexDirection="column">
          <Label tone="strong">{part}</Label>
          {paragraph(text)}
        </Box>
        <Box flexDirection="column">
          {obstacle && paragraph(`${obstacle}.`, 'warning')}
          {moving ? (
            <Label tone="moving"> Let go to stop. </Label>
          ) : (
            !(obstacle && question) && paragraph(action, 'strong')
          )}
        </Box>
        {question && (
          <Box flexDirection="column">
            {paragraph(question, asking)}
            <Box flexWrap="wrap" width={Math.min(2 * CHOICE_WIDTH, room.width)}>
              {choices.map(({ digit, label }) => (
                <Box key={digit} width={Math.min(CHOICE_WIDTH, room.width)}>
                  <Label tone={asking}>
                    <Label tone={answerable ? 'inverse' : 'quiet'}>{` ${digit} `}</Label> {label}
                  </Label>
                </Box>
              ))}
            </Box>
            {typed !== undefined && answerable && <Label tone="inverse">{` ${typed}_ `.padEnd(10)}</Label>}
          </Box>
        )}
      </Box>
    </Frame>
  );
}
