import { asBuffer, printable } from '../../base/text.js';
import type { Device } from '../device.js';
import { connect } from './adapter.js';
import { controls, type Ui } from './controls.js';
import { DEFAULT_PORT, parseRequest, usage } from './protocol.js';
import { type Settings, settings, type Telemetry, telemetry } from './schema.js';

export const multivator: Device<Settings, Telemetry, Ui> = {
  id: 'multivator',
  title: 'Multivator',
  vehicle: false,
  defaultPort: DEFAULT_PORT,
  lossIsEstop: true,
  settings,
  telemetry,
  usage,
  controls,
  parse: parseRequest,
  describe: (frame) => printable(asBuffer(frame).toString('latin1').trimEnd()) || 'accepted',
  trace: ({ state }) => (state?.hitch.height ?? 0) / 100,
  connect,
  simulator: async () => new (await import('./simulator.js')).MultivatorSimulator(),
};
