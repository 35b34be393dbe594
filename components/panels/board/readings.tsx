import { Box } from 'ink';
import type { ReactNode } from 'react';
import type { Telemetry } from '../../../src/devices/board/schema.js';
import { useTelemetry } from '../../hooks.js';
import { figure } from '../../kit/format.js';
import { Reading } from '../../kit/reading.js';
import type { PanelProps } from '../panel.js';

interface Shown {
  readonly label: string;
  readonly value: string;
  readonly staleS?: number | null;
}

const motion = (mps: number, radps: number | null): string =>
  `${figure(mps, 5, 2)} m/s ${figure(radps, 5, 2)} rad/s`;

function shownOf(telemetry: Telemetry): Shown[] {
  const { fullSpeedMps, commandedMps, commandedRadps, measuredMps, measuredRadps, steered, readings } =
    telemetry;
  const measured =
    measuredMps !== null &&
    (steered ? `${figure(measuredMps, 5, 2)} m/s` : motion(measuredMps, measuredRadps));
  return [
    ...(fullSpeedMps === null ? [] : [{ label: 'set   ', value: motion(commandedMps, commandedRadps) }]),
    ...(measured ? [{ label: 'wheels', value: measured }] : []),
    ...readings.map(({ name, value, unit, staleS }) => {
      const places =
        unit === 'V' || unit === 'A'
          ? 1
          : unit === '°C' || (Number.isInteger(value) && unit[0] !== 'm')
            ? 0
            : 2;
      const digits = figure(value, 12, places).trim().padStart(4);
      return { label: name.replaceAll('_', ' '), value: `${digits} ${unit}`.trimEnd(), staleS };
    }),
  ];
}

/** The speed, where the profile has a scale, and then all that the board reports. */
export function Readings({ device }: PanelProps): ReactNode {
  return (
    <Box flexWrap="wrap" columnGap={2} flexShrink={0}>
      {useTelemetry(device, shownOf).map((shown) => (
        <Reading key={shown.label} {...shown} />
      ))}
    </Box>
  );
}
