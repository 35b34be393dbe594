import { Box } from 'ink';
import type { ReactNode } from 'react';
import type { PanelProps } from '../panel.js';
import { ProcessLog } from './process-log.js';
import { Strips, STRIPS_HEIGHT } from './strips.js';

/** The heading, the counts and one message. */
const MIN_LOG_HEIGHT = 3;

/** What the machine has been doing. The strips are left out where there is no room for both parts. */
export function MultivatorWork({ device, width, height }: PanelProps): ReactNode {
  if (height < MIN_LOG_HEIGHT) return null;
  const strips = height >= STRIPS_HEIGHT + MIN_LOG_HEIGHT;
  const gap = height > (strips ? STRIPS_HEIGHT : 0) + MIN_LOG_HEIGHT + 2 ? 1 : 0;
  return (
    <Box flexDirection="column" marginTop={gap} rowGap={gap}>
      {strips && <Strips device={device} width={width} />}
      <ProcessLog device={device} />
    </Box>
  );
}
