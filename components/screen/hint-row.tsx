import { Text } from 'ink';
import type { ReactNode } from 'react';
import type { Hint } from '../../src/console/view/view.js';
import { Line } from '../widgets/line.js';
import { unlessUnchanged } from '../widgets/unchanged.js';

interface Props {
  readonly hints: readonly Hint[];
  readonly width: number;
}

/** A row of keys. Whole hints are dropped to fit, from the end; the last goes late and the first never. */
export const HintRow = unlessUnchanged(function HintRow({ hints, width }: Props): ReactNode {
  const shown = [...hints];
  const length = (): number => shown.reduce((sum, { keys, text }) => sum + keys.length + text.length + 3, -1);
  while (shown.length > 1 && length() > width) shown.splice(Math.max(1, shown.length - 2), 1);
  return (
    <Line>
      {' '}
      {shown.map(({ keys, text }, index) => (
        <Text key={index}>
          {index > 0 && '  '}
          <Text bold color={keys === 'SPACE' ? 'red' : 'cyan'}>
            {keys}
          </Text>
          {` ${text}`}
        </Text>
      ))}
    </Line>
  );
});
