import type { Telemetry } from '../../../src/devices/ros/schema.js';
import { span } from '../../kit/tones.js';
import type { Panel } from '../panel.js';
import { commandedText, RosBody } from './body.js';

export const rosPanel: Panel<Telemetry> = {
  kind: 'ros',
  rows: 5,
  Body: RosBody,
  summary: (telemetry) => {
    const { commandedMps, commandedRadps, sideways } = telemetry;
    const moving = commandedMps || commandedRadps || sideways?.commandedMps;
    return [span(`set ${commandedText(telemetry)}`, moving ? 'moving' : 'plain')];
  },
  status: ({ message, steering, topic }) => `${steering ? 'Ackermann' : (message ?? '')} ${topic}`,
  footnote: () => "last defence: robot's own timeout",
  legend: {
    set: 'the speed and turn that it is told',
    odom: 'those that the robot reports',
    pose: 'where it reports that it is',
    'rad/s': 'turning; left is +',
    health: 'its own diagnostics',
  },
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
