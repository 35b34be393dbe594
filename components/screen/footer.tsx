import { Box } from 'ink';
import { memo, type ReactNode } from 'react';
import { useView } from '../hooks.js';
import type { Size } from '../kit/size.js';
import { KeyHints } from './key-hints.js';
import { Timeline } from './timeline.js';

/** The keys that can be used now: the panel's, and then the main ones. A replay has its timeline above. */
export const Footer = memo(function Footer({ width, height }: Size): ReactNode {
  const { panel, main } = useView(({ hints }) => hints);
  const replaying = useView(({ timeline }) => timeline !== null);
  return (
    <Box height={height} flexDirection="column">
      {height > 1 &&
        (replaying ? <Timeline width={width} /> : <KeyHints hints={panel} kept={1} width={width} />)}
      <KeyHints hints={main} kept={2} width={width} />
    </Box>
  );
});
