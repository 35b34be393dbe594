import { Box } from 'ink';
import type { ReactNode } from 'react';
import { useTelemetry } from '../../hooks.js';
import { Reading } from '../../kit/reading.js';
import type { PanelProps } from '../panel.js';
import { GAP, shownOf } from './rows.js';

/** The speed, where the profile has a scale, and then all that the board reports. */
export function Readings({ device }: PanelProps): ReactNode {
  return (
    <Box flexWrap="wrap" columnGap={GAP} flexShrink={0}>
      {useTelemetry(device, shownOf).map((shown) => (
        <Reading key={shown.label} {...shown} />
      ))}
    </Box>
  );
}
