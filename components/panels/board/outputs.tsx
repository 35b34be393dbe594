import { Box } from 'ink';
import type { ReactNode } from 'react';
import type { Telemetry } from '../../../src/devices/board/schema.js';
import { useTelemetry } from '../../hooks.js';
import { Gauge } from '../../kit/gauge.js';
import { Label } from '../../kit/label.js';
import type { PanelProps } from '../panel.js';

/** The two numbers that the board was last sent. */
export function Outputs({ device, width }: PanelProps): ReactNode {
  const outputs = useTelemetry(device, (telemetry: Telemetry) => telemetry.outputs);
  return outputs.map(({ name, value, share }) => (
    <Box key={name} height={1} flexShrink={0}>
      <Box width={8} flexShrink={0}>
        <Label>{name}</Label>
      </Box>
      <Gauge signed moving share={share} width={Math.min(41, width - 16)} />
      <Label>{String(value).padStart(7)}</Label>
    </Box>
  ));
}
