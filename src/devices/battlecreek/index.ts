import type { Device } from '../device.js';
import { skidTravel } from '../skid-steer.js';
import { wiring } from './adapter.js';
import { usage } from './commands.js';
import { controls, type Ui } from './controls.js';
import { MAX_POWER } from './protocol.js';
import { type Settings, settings, type Telemetry, telemetry } from './schema.js';

export const battlecreek: Device<Settings, Telemetry, Ui> = {
  ...wiring,
  vehicle: true,
  settings,
  telemetry,
  usage,
  controls,
  travel({ motors, leftMotor, rightMotor }, skid) {
    const share = (port: number): number =>
      motors[port]?.mode === 'power' ? (motors[port].power ?? 0) / MAX_POWER : 0;
    return skidTravel([share(leftMotor), share(rightMotor)], skid, 'reported wheel power');
  },
  simulator: async () => new (await import('./simulator.js')).BattlecreekSimulator(),
};
