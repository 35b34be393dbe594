import type { Device } from '../device.js';
import { wiring } from './adapter.js';
import { controls, type Ui } from './controls.js';
import { usage } from './protocol.js';
import { type Settings, settings, type Telemetry, telemetry } from './schema.js';

export const multivator: Device<Settings, Telemetry, Ui> = {
  ...wiring,
  vehicle: false,
  lossIsEstop: true,
  settings,
  telemetry,
  usage,
  controls,
  simulator: async () => new (await import('./simulator.js')).MultivatorSimulator(),
};
