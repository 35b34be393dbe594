import type { Device } from '../device.js';
import { connect } from './adapter.js';
import { parse, usage } from './commands.js';
import { controls, type Ui } from './controls.js';
import { describe } from './protocol.js';
import { type Settings, settings, type Telemetry, telemetry } from './schema.js';

export const kmc: Device<Settings, Telemetry, Ui> = {
  id: 'kmc',
  title: 'KMC',
  vehicle: true,
  settings,
  flags: { 'kmc-baud': 'baud', 'kmc-rate': 'control_rate_hz' },
  telemetry,
  usage,
  controls,
  serial: ({ baud, flow_control, rts_always_on }) => ({
    baudRate: baud,
    rtscts: flow_control,
    assertRts: rts_always_on,
  }),
  parse,
  describe,
  trace: ({ speedMps, maxSpeedMps }) => (speedMps ?? 0) / maxSpeedMps,
  travel({ speedMps, commandedCurvature }, { invert_speed, invert_steering }) {
    const mps = (speedMps ?? 0) * (invert_speed ? -1 : 1);
    const radps = mps * commandedCurvature * (invert_steering ? -1 : 1);
    return { mps, radps, from: 'measured speed, set curve', toScale: true };
  },
  connect,
  simulator: async () => new (await import('./simulator.js')).KmcSimulator(),
};
