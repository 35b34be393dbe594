import { Box } from 'ink';
import { memo, type ReactNode } from 'react';
import { KEPT_MESSAGES, lanesWith } from '../../../src/devices/multivator/processed.js';
import { PLANTS } from '../../../src/devices/multivator/protocol.js';
import type { Telemetry } from '../../../src/devices/multivator/schema.js';
import { useTelemetry } from '../../hooks.js';
import { clockTime } from '../../kit/format.js';
import { Label } from '../../kit/label.js';
import { Reading } from '../../kit/reading.js';

/** The heading, the counts and every message that is kept. */
export const LOG_HEIGHT = 2 + KEPT_MESSAGES;

/** Such as "foxtail: tiller 0, left row". For several plants, only their names fit. */
function plantsText(digits: number): string {
  const plants = PLANTS.filter((plant) => lanesWith(plant, digits).length > 0);
  if (plants.length === 0) return 'no plants';
  if (plants.length === PLANTS.length) return 'all four plants';
  if (plants.length > 1) return plants.join(', ');
  return `${plants[0]}: ${lanesWith(plants[0]!, digits).join(', ')}`;
}

/** The plants counted so far, and the last Process messages, newest first. */
export const ProcessLog = memo(function ProcessLog({ device }: { readonly device: string }): ReactNode {
  const processed = useTelemetry(device, ({ processed }: Telemetry) => processed);
  if (!processed) return null;
  const { count, plants, latest } = processed;
  return (
    <Box flexDirection="column" paddingLeft={1}>
      <Label>
        <Label tone="strong">Process messages</Label>
        <Label tone="quiet">, {count === 0 ? 'none yet' : `${count} accepted`}</Label>
      </Label>
      <Box columnGap={2} flexWrap="wrap">
        {PLANTS.map((plant) => (
          <Reading key={plant} label={plant} value={String(plants[plant])} />
        ))}
      </Box>
      {latest.map(({ wallMs, digits }, index) => (
        <Label key={index}>
          <Label tone="quiet">{clockTime(wallMs)}</Label> #
          {digits.toString(16).toUpperCase().padStart(5, '0')} {plantsText(digits)}
        </Label>
      ))}
    </Box>
  );
});
