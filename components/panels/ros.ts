import type { Telemetry } from '../../src/devices/ros/schema.js';
import { poseText, readingText } from '../../src/devices/ros/wording.js';
import { figure } from '../widgets/format.js';
import { moving, plain, quiet, warning } from '../widgets/style.js';
import type { Drawing, Panel } from './panel.js';

function reading(label: string, text: string | null, staleS: number | null | undefined): string {
  if (text === null) return quiet(`${label.padEnd(8)}not published`);
  return label.padEnd(8) + (staleS ? `${warning(`stale ${staleS} s`)}: ${quiet(text)}` : text);
}

const twist = (mps: number | null, radps: number | null): string =>
  `${figure(mps, 5, 2)} m/s  ${figure(radps, 5, 2)} rad/s`;

function body({ telemetry }: Drawing<Telemetry>): string[] {
  const { commandedMps, commandedRadps, odometry, battery, diagnostics } = telemetry;
  return [
    `set     ${twist(commandedMps, commandedRadps)}`,
    reading('odom', odometry && twist(odometry.mps, odometry.radps), odometry?.staleS),
    reading('pose', odometry && poseText(odometry), odometry?.staleS),
    reading('battery', readingText.battery(telemetry), battery?.staleS),
    reading('health', readingText.diagnostics(telemetry), diagnostics?.staleS),
  ];
}

export const rosPanel: Panel<Telemetry> = {
  id: 'ros',
  rows: 5,
  body,
  summary: ({ commandedMps: mps, commandedRadps: radps }) =>
    (mps === 0 && radps === 0 ? plain : moving)(`set ${twist(mps, radps)}`),
  status: ({ message, topic }) => `${message ?? ''} ${topic}`,
  footnote: () => "last defence: robot's own timeout",
  plots: [
    {
      name: 'speed',
      unit: 'm/s',
      fullScale: ({ maxSpeedMps }) => maxSpeedMps,
      commanded: ({ commandedMps }) => commandedMps,
      measured: ({ odometry }) => (odometry?.staleS === null ? odometry.mps : null),
    },
    {
      name: 'turn to the left',
      unit: 'rad/s',
      fullScale: ({ maxTurnRadps }) => maxTurnRadps,
      commanded: ({ commandedRadps }) => commandedRadps,
      measured: ({ odometry }) => (odometry?.staleS === null ? odometry.radps : null),
    },
  ],
  batteryV: ({ battery }) => (battery?.staleS === null ? battery.volts : null),
};
