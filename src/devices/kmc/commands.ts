import { decimal, inRange, wholeInRange } from '../../base/range.js';
import { unknownCommand, words } from '../words.js';
import type { Message } from './messages.js';
import { encode } from './protocol.js';
import type { Settings } from './schema.js';

export const usage = [
  'stop',
  'speed',
  'battery',
  'allstate MOTOR',
  'control MPS CURVATURE',
  'erpm MOTOR ERPM',
  'servo MOTOR MICROSECONDS',
  'reset MOTOR',
];

export type KmcCommand =
  | { kind: 'stop' }
  | { kind: 'query'; frame: Uint8Array; isReply: (message: Message) => boolean }
  | { kind: 'motion'; part: string; frame: Uint8Array; restarts?: boolean }
  | { kind: 'held'; speedMps: number; curvature: number }
  | { kind: 'held'; motor: number; erpm: number };

export function parse(command: string, settings: Settings): KmcCommand {
  const [verb, ...values] = words(command);
  const [first = NaN, second = NaN] = values.map(decimal);
  const upTo = (name: string, value: number, max: number): number => inRange(name, value, -max, max);
  switch (`${verb}/${values.length}`) {
    case 'stop/0':
      return { kind: 'stop' };
    case 'speed/0':
      return { kind: 'query', frame: encode.speedRequest(), isReply: ({ type }) => type === 'VehicleSpeed' };
    case 'battery/0':
      return {
        kind: 'query',
        frame: encode.batteryRequest(0),
        isReply: ({ type }) => type === 'BatteryVoltage',
      };
    case 'allstate/1':
      return {
        kind: 'query',
        frame: encode.allStateRequest(first),
        isReply: (message) => message.type === 'AllState' && message.id === first,
      };
    case 'control/2':
      return {
        kind: 'held',
        speedMps: upTo('speed (m/s)', first, settings.max_speed_mps),
        curvature: upTo('curvature (1/m)', second, settings.max_curvature_1pm),
      };
    case 'erpm/2':
      return {
        kind: 'held',
        motor: wholeInRange('motor id', first, 0, 255),
        erpm: upTo('ERPM', second, settings.max_erpm),
      };
    case 'servo/2':
      return { kind: 'motion', part: `servo ${first}`, frame: encode.servo(first, second) };
    case 'reset/1':
      return { kind: 'motion', part: `reset ${first}`, frame: encode.reset(first), restarts: true };
    default:
      throw unknownCommand(command, usage);
  }
}
