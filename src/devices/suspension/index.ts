import type { Device } from '../device.js';
import { skidTravel } from '../skid-steer.js';
import { connect } from './adapter.js';
import { parse, usage } from './commands.js';
import { describe, MAX_SPEED } from './protocol.js';
import { type Settings, settings, type Telemetry, telemetry } from './schema.js';

export const suspension: Device<Settings, Telemetry, object> = {
  id: 'suspension',
  title: 'Suspension',
  vehicle: true,
  settings,
  flags: { 'suspension-baud': 'baud' },
  telemetry,
  usage,
  controls: { initial: {}, panel: [], pages: {} },
  serial: ({ baud, flow_control }) => ({ baudRate: baud, rtscts: flow_control }),
  parse,
  describe: (frame, direction) =>
    direction === 'tx' ? describe(frame) : 'unexpected: this board never answers',
  trace: ({ commandedLeft, commandedRight }) =>
    (Math.abs(commandedLeft) + Math.abs(commandedRight)) / 2 / MAX_SPEED,
  travel: ({ commandedLeft, commandedRight }, wiring) =>
    skidTravel([commandedLeft / MAX_SPEED, commandedRight / MAX_SPEED], wiring, 'commanded speeds'),
  connect,
  simulator: async () => new (await import('./simulator.js')).SuspensionSimulator(),
};
