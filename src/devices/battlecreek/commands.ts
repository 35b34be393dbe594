import { decimal, inRange, wholeInRange } from '../../base/range.js';
import { unknownCommand, words } from '../words.js';
import {
  checkMotor,
  DIGITAL_SETTINGS,
  digitalPacket,
  type DigitalSetting,
  MOTORS,
  pullupPacket,
  servoPacket,
} from './protocol.js';
import type { Settings } from './schema.js';
import type { MotorCommand } from './types.js';

export const usage = [
  'state',
  'stop',
  'motor PORT off',
  'motor PORT power POWER',
  'motor PORT velocity TICKS_PER_S [open]',
  'motor PORT position TICKS TICKS_PER_S [open]',
  'servo PORT POSITION',
  'pullup PORT on|off',
  'digital PORT in|out|low|high',
  'wheels LEFT_PORT RIGHT_PORT',
];

export type RobotCommand =
  | { kind: 'query'; verb: 'state' }
  | { kind: 'stop'; verb: 'stop'; ports?: number[] }
  | { kind: 'held'; verb: 'motor'; port: number; motor: MotorCommand }
  | { kind: 'motion'; verb: 'servo'; port: number; position: number }
  | { kind: 'motion'; verb: 'digital'; port: number; setting: DigitalSetting }
  | { kind: 'setting'; verb: 'pullup'; port: number; on: boolean }
  | { kind: 'setting'; verb: 'wheels'; left: number; right: number };

function motorCommand([mode, ...rest]: string[], maxPower: number): MotorCommand | undefined {
  const openLoop = rest.at(-1) === 'open';
  const values = rest.slice(0, openLoop ? -1 : undefined).map(decimal);
  const [first = NaN, second = NaN] = values;
  if (mode === 'off' && rest.length === 0) return { mode };
  if (mode === 'power' && rest.length === 1)
    return { mode, power: inRange('power', first, -maxPower, maxPower) };
  if (mode === 'velocity' && values.length === 1) return { mode, velocity: first, openLoop };
  if (mode === 'position' && values.length === 2)
    return { mode, position: first, velocity: second, openLoop };
  return undefined;
}

/** Checks against the widest dialect. What the robot's own dialect lacks is refused when it is sent. */
export function parse(command: string, settings: Settings): RobotCommand {
  const [verb, first, ...rest] = words(command);
  if (first === undefined && verb === 'state') return { kind: 'query', verb };
  if (first === undefined && verb === 'stop') return { kind: 'stop', verb };
  const port = decimal(first);
  const motor = verb === 'motor' && motorCommand(rest, settings.max_power);
  if (motor) {
    checkMotor(port, motor);
    return motor.mode === 'off'
      ? { kind: 'stop', verb: 'stop', ports: [port] }
      : { kind: 'held', verb, port, motor };
  }
  const value = rest.length === 1 ? rest[0] : undefined;
  const setting = DIGITAL_SETTINGS.find((name) => name === value);
  if (verb === 'servo' && value) {
    servoPacket('named', port, decimal(value));
    return { kind: 'motion', verb, port, position: decimal(value) };
  }
  if (verb === 'pullup' && (value === 'on' || value === 'off')) {
    pullupPacket('named', port, true);
    return { kind: 'setting', verb, port, on: value === 'on' };
  }
  if (verb === 'digital' && setting) {
    digitalPacket('battlehill', port, setting);
    return { kind: 'motion', verb, port, setting };
  }
  if (verb !== 'wheels' || !value) throw unknownCommand(command, usage);
  const [left = 0, right = 0] = [port, decimal(value)].map((wheel) =>
    wholeInRange('motor port', wheel, 0, MOTORS - 1),
  );
  if (left === right) throw new RangeError('the wheels must be on different ports');
  return { kind: 'setting', verb, left, right };
}
