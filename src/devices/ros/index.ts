import type { DeviceKind } from '../device.js';
import type { Travel } from '../travel.js';
import { wiring } from './adapter.js';
import { checkPlan } from './check.js';
import { usage } from './commands.js';
import { controls } from './controls.js';
import { explore } from './doctor.js';
import { STILL } from './messages.js';
import { type Settings, settings, type Telemetry, telemetry } from './schema.js';
import { inverted } from './steering.js';

/** In the base's own directions, which the `invert_` settings may reverse. */
function ownTravel({ odometry, commandedMps, commandedRadps, sideways, steering }: Telemetry): Travel {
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
}

export const ros: DeviceKind<Settings, Telemetry> = {
  ...wiring,
  vehicle: true,
  scheme: 'ws',
  onRequest: true,
  settings,
  telemetry,
  usage,
  controls,
  checkPlan,
  travel(reported, inversions) {
    const travel = ownTravel(reported);
    const { mps, radps, sidewaysMps } = inverted({ ...STILL, ...travel }, inversions, !!reported.steering);
    return { ...travel, mps, radps, ...(reported.sideways && { sidewaysMps }) };
  },
  vitals({ commandedMps, battery, roundTripMs }, { invert_speed }) {
    const fresh = battery?.staleS === null ? battery : undefined;
    return {
      commandedMps: commandedMps * (invert_speed ? -1 : 1),
      batteryV: fresh?.volts ?? undefined,
      batteryPercent: fresh?.percent ?? undefined,
      roundTripMs: roundTripMs ?? undefined,
    };
  },
  explore,
  simulator: async () => new (await import('./simulator.js')).RosSimulator(),
};
