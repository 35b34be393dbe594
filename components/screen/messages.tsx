import { Box } from 'ink';
import { memo, type ReactNode } from 'react';
import { useView } from '../hooks.js';
import type { Size } from '../kit/size.js';
import { Log } from './log.js';
import { questionRows, urgentCount } from './message-text.js';
import { Notices } from './notices.js';
import { Question } from './question.js';

/** The open question and what needs attention now, and under them the event log. */
export const Messages = memo(function Messages({ width, height }: Size): ReactNode {
  const asked = useView((view) => Math.min(height, questionRows(view).length));
  const urgent = useView((view) => Math.min(height, urgentCount(view)));
  return (
    <Box height={height} flexDirection="column">
      <Question width={width} height={asked} />
      <Notices height={urgent - asked} />
      <Log height={height - urgent} />
    </Box>
  );
});
