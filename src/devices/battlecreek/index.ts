import { printable } from '../../base/text.js';
import type { Device } from '../device.js';
import { skidTravel } from '../skid-steer.js';
import { connect } from './adapter.js';
import { parse, usage } from './commands.js';
import { controls, type Ui } from './controls.js';
import { decodePacket, DEFAULT_PORT } from './daylite.js';
import { MAX_POWER } from './protocol.js';
import { type Settings, settings, type Telemetry, telemetry } from './schema.js';

export const battlecreek: Device<Settings, Telemetry, Ui> = {
  id: 'battlecreek',
  title: 'Battlecreek',
  vehicle: true,
  defaultPort: DEFAULT_PORT,
  settings,
  telemetry,
  usage,
  controls,
  parse,
  describe(frame) {
    const packet = decodePacket(frame);
    return packet
      ? printable(`${packet.topic} ${JSON.stringify(packet.msg).replaceAll('"', '')}`, 200)
      : 'not a daylite message';
  },
  trace: ({ motors }) =>
    Math.max(0, ...motors.map(({ mode, power }) => (mode === 'off' ? 0 : Math.abs(power ?? 0)))) / MAX_POWER,
  travel({ motors, leftMotor, rightMotor }, wiring) {
    const share = (port: number): number =>
      motors[port]?.mode === 'power' ? (motors[port].power ?? 0) / MAX_POWER : 0;
    return skidTravel([share(leftMotor), share(rightMotor)], wiring, 'reported wheel power');
  },
  connect,
  simulator: async () => new (await import('./simulator.js')).BattlecreekSimulator(),
};
