import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import type { Notice } from '../../src/console/view/view.js';
import type { LogEntry } from '../../src/client/snapshot.js';
import { clockTime } from '../widgets/format.js';
import { Line } from '../widgets/line.js';
import { unlessUnchanged } from '../widgets/unchanged.js';

const COLOURS = { info: undefined, hint: 'cyan', warn: 'yellow', alarm: 'red' };
const SIGNS = { hint: '›', warn: '!', alarm: '!' };

interface Props {
  readonly notices: readonly Notice[];
  readonly log: readonly LogEntry[];
  readonly height: number;
}

/** What needs attention now, and under it the event log, newest first. */
export const Messages = unlessUnchanged(function Messages({ notices, log, height }: Props): ReactNode {
  const shown = notices.slice(0, height);
  const hidden = notices.length - shown.length;
  return (
    <Box flexDirection="column" height={height} flexShrink={0}>
      {shown.map(({ level, text }, index) => (
        <Line key={index} bold color={COLOURS[level]}>
          {` ${SIGNS[level]} ${hidden > 0 && index === height - 1 ? `(+${hidden} more) ` : ''}${text}`}
        </Line>
      ))}
      {log
        .toReversed()
        .slice(0, height - shown.length)
        .map(({ wallMs, level, text }, index) => (
          <Line key={index} color={COLOURS[level]}>
            <Text dimColor>{` ${clockTime(wallMs)} `}</Text>
            {text}
          </Line>
        ))}
    </Box>
  );
});
