import { Box, Text } from 'ink';
import { Fragment, type ReactNode } from 'react';
import type { Hint } from '../../src/console/view/view.js';

interface Props {
  readonly hints: readonly Hint[];
  /** How many hints at the end are dropped last, such as help and quit. */
  readonly kept: number;
  readonly width: number;
}

const widthOf = (hints: readonly Hint[]): number =>
  hints.reduce((sum, { keys, text }) => sum + keys.length + text.length + 3, -1);

/** A row of keys. Whole hints are dropped from the end until it fits, but never the first. */
export function KeyHints({ hints, kept, width }: Props): ReactNode {
  const shown = [...hints];
  while (shown.length > 1 && widthOf(shown) > width) shown.splice(Math.max(1, shown.length - 1 - kept), 1);
  return (
    <Box height={1} paddingLeft={1}>
      <Text wrap="truncate">
        {shown.map(({ keys, text }, index) => (
          <Fragment key={index}>
            {index > 0 && '  '}
            <Text bold>{keys}</Text> {text}
          </Fragment>
        ))}
      </Text>
    </Box>
  );
}
