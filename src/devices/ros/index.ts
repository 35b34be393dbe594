import type { DeviceKind } from '../device.js';
import { wiring } from './adapter.js';
import { usage } from './commands.js';
import { type Settings, settings, type Telemetry, telemetry } from './schema.js';

export const ros: DeviceKind<Settings, Telemetry> = {
  ...wiring,
  vehicle: true,
  scheme: 'ws',
  onRequest: true,
  settings,
  telemetry,
  usage,
  controls: { initial: {}, panel: [], pages: {} },
  travel({ odometry, commandedMps, commandedRadps }) {
    if (odometry?.staleS === null && odometry.mps !== null && odometry.radps !== null)
      return { mps: odometry.mps, radps: odometry.radps, from: 'odometry', toScale: true };
    return { mps: commandedMps, radps: commandedRadps, from: 'commands', toScale: true };
  },
  simulator: async () => new (await import('./simulator.js')).RosSimulator(),
};
