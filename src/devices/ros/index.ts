import type { DeviceKind } from '../device.js';
import { wiring } from './adapter.js';
import { usage } from './commands.js';
import { controls } from './controls.js';
import { explore } from './doctor.js';
import { type Settings, settings, type Telemetry, telemetry } from './schema.js';

export const ros: DeviceKind<Settings, Telemetry> = {
  ...wiring,
  vehicle: true,
  scheme: 'ws',
  onRequest: true,
  settings,
  telemetry,
  usage,
  controls,
  travel({ odometry, commandedMps, commandedRadps, sideways, steering }) {
    if (odometry?.staleS === null && odometry.mps !== null && odometry.radps !== null) {
      const across = sideways && { sidewaysMps: sideways.measuredMps ?? 0 };
      return {
        mps: odometry.mps,
        radps: odometry.radps,
        ...across,
        from: 'odometry',
        toScale: true,
        measured: true,
      };
    }
    // Without a wheelbase, a car's rate of turn is not known.
    const from = steering?.commandedRad && commandedMps && !commandedRadps ? 'speed alone' : 'commands';
    const across = sideways && { sidewaysMps: sideways.commandedMps };
    return { mps: commandedMps, radps: commandedRadps, ...across, from, toScale: true };
  },
  explore,
  simulator: async () => new (await import('./simulator.js')).RosSimulator(),
};
