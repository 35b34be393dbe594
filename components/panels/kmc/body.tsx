import { Box } from 'ink';
import type { ReactNode } from 'react';
import type { Telemetry } from '../../../src/devices/kmc/schema.js';
import { useTelemetry } from '../../hooks.js';
import { rounded } from '../../kit/format.js';
import { Reading } from '../../kit/reading.js';
import type { PanelProps } from '../panel.js';
import { Motors } from './motors.js';

export function KmcBody(props: PanelProps): ReactNode {
  const { direct, setMps, curvature, speedMps, volts, batteryStaleS } = useTelemetry(
    props.device,
    (telemetry: Telemetry) => ({
      direct: telemetry.direct,
      setMps: rounded(telemetry.commandedMps, 2),
      curvature: rounded(telemetry.commandedCurvature, 2),
      speedMps: rounded(telemetry.speedMps, 2),
      volts: rounded(telemetry.battery?.volts, 1),
      batteryStaleS: telemetry.battery?.staleS,
    }),
  );
  return (
    <>
      {direct ? (
        <Reading label="set" labelWidth={6} value={direct} tone="moving" />
      ) : (
        <Box columnGap={2}>
          <Reading label="set" labelWidth={6} value={setMps} places={2} unit="m/s" />
          <Reading label="curve" value={curvature} places={2} signed unit="/m" />
        </Box>
      )}
      <Box columnGap={2}>
        <Box flexShrink={0}>
          <Reading label="speed" value={speedMps} places={2} unit="m/s" />
        </Box>
        <Reading label="battery" value={volts} digits={4} places={1} unit="V" staleS={batteryStaleS} />
      </Box>
      <Motors {...props} />
    </>
  );
}
