import { skidPlan } from '../check-sides.js';
import type { DeviceKind } from '../device.js';
import { skidTravel } from '../skid-steer.js';
import { wiring } from './adapter.js';
import { usage } from './commands.js';
import { MAX_SPEED } from './protocol.js';
import { type Settings, settings, type Telemetry, telemetry } from './schema.js';

export const suspension: DeviceKind<Settings, Telemetry, object> = {
  ...wiring,
  vehicle: true,
  mute: true,
  settings,
  flags: { 'suspension-baud': 'baud' },
  telemetry,
  usage,
  controls: { initial: {}, panel: [], pages: {} },
  checkPlan: (skid) => skidPlan(skid),
  travel: ({ commandedLeft, commandedRight }, skid) =>
    skidTravel([commandedLeft / MAX_SPEED, commandedRight / MAX_SPEED], skid, 'commanded speeds'),
  simulator: async () => new (await import('./simulator.js')).SuspensionSimulator(),
};
