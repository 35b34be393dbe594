import type { ReactNode } from 'react';
import type { Telemetry } from '../../../src/devices/ros/schema.js';
import { poseText, readingText } from '../../../src/devices/ros/wording.js';
import { useTelemetry } from '../../hooks.js';
import { figure } from '../../kit/format.js';
import { Reading } from '../../kit/reading.js';
import type { PanelProps } from '../panel.js';

export const twist = (mps: number | null, radps: number | null): string =>
  `${figure(mps, 5, 2)} m/s  ${figure(radps, 5, 2)} rad/s`;

export function RosBody({ device }: PanelProps): ReactNode {
  const readings = useTelemetry(device, (telemetry: Telemetry) => {
    const { commandedMps, commandedRadps, odometry, battery, diagnostics } = telemetry;
    return [
      { label: 'set', text: twist(commandedMps, commandedRadps) },
      { label: 'odom', text: odometry && twist(odometry.mps, odometry.radps), staleS: odometry?.staleS },
      { label: 'pose', text: odometry && poseText(odometry), staleS: odometry?.staleS },
      { label: 'battery', text: readingText.battery(telemetry), staleS: battery?.staleS },
      { label: 'health', text: readingText.diagnostics(telemetry), staleS: diagnostics?.staleS },
    ];
  });
  return readings.map(({ label, text, staleS }) => (
    <Reading
      key={label}
      label={label}
      labelWidth={8}
      value={text ?? 'not published'}
      tone={text === null ? 'quiet' : 'plain'}
      staleS={staleS}
    />
  ));
}
