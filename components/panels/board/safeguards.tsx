import { Box } from 'ink';
import type { ReactNode } from 'react';
import type { Telemetry } from '../../../src/devices/board/schema.js';
import { useTelemetry } from '../../hooks.js';
import { Label } from '../../kit/label.js';
import type { PanelProps } from '../panel.js';

/** What happens to the board when its link fails, and whether that would be noticed. */
export function Safeguards({ device }: PanelProps): ReactNode {
  const { voice, watchdogMs } = useTelemetry(device, ({ voice, watchdogMs }: Telemetry) => ({
    voice,
    watchdogMs,
  }));
  return (
    <Box flexDirection="column" flexShrink={0}>
      {watchdogMs === 0 ? (
        <Label tone="warning">no watchdog: unplugged, it runs on</Label>
      ) : (
        <Label tone="quiet">should stop after {watchdogMs / 1000} s of silence</Label>
      )}
      {voice === 'mute' && <Label>mute: nothing shows that it listens</Label>}
    </Box>
  );
}
