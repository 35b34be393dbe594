import { Box } from 'ink';
import type { ReactNode } from 'react';
import type { DetailProps } from '../panel.js';
import { holdsLog } from './picture.js';
import { ProcessLog } from './process-log.js';
import { Strips, STRIPS_HEIGHT } from './strips.js';

/** The heading, the counts and one message. */
const MIN_LOG_HEIGHT = 3;

/** What the machine has been doing. The strips are left out where there is no room for both parts. */
export function MultivatorWork({ device, width, height, picture }: DetailProps): ReactNode {
  const logHeight = picture && holdsLog(picture) ? 0 : MIN_LOG_HEIGHT;
  if (height < logHeight) return null;
  const strips = height >= STRIPS_HEIGHT + logHeight;
  const gap = height > (strips ? STRIPS_HEIGHT : 0) + logHeight + 2 ? 1 : 0;
  return (
    <Box flexDirection="column" marginTop={gap} rowGap={gap}>
      {strips && <Strips device={device} width={width} />}
      {logHeight > 0 && <ProcessLog device={device} />}
    </Box>
  );
}
