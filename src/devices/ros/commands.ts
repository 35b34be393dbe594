import { decimal, inRange } from '../../base/range.js';
import { unknownCommand, words } from '../words.js';
import type { Velocity } from './messages.js';
import type { Settings } from './schema.js';
import { NOT_HOLONOMIC } from './steering.js';

export const usage = ['stop', 'odometry', 'battery', 'diagnostics', 'twist MPS RADPS [SIDEWAYS_MPS]'];

const READINGS = ['odometry', 'battery', 'diagnostics'] as const;

export type RosCommand =
  | { readonly kind: 'stop' }
  | { readonly kind: 'query'; readonly reading: (typeof READINGS)[number] }
  | ({ readonly kind: 'held' } & Omit<Velocity, 'steeringRad'>);

export function parse(command: string, settings: Settings): RosCommand {
  const { max_speed_mps, max_turn_radps, max_sideways_mps = 0 } = settings;
  const [verb, ...values] = words(command);
  const reading = READINGS.find((name) => name === verb);
  if (verb === 'stop' && values.length === 0) return { kind: 'stop' };
  if (reading && values.length === 0) return { kind: 'query', reading };
  if (verb !== 'twist' || values.length < 2 || values.length > 3) throw unknownCommand(command, usage);
  const sidewaysMps = decimal(values[2] ?? '0');
  if (sidewaysMps && max_sideways_mps === 0) throw new RangeError(NOT_HOLONOMIC);
  return {
    kind: 'held',
    mps: inRange('speed (m/s)', decimal(values[0]), -max_speed_mps, max_speed_mps),
    radps: inRange('rate of turn (rad/s)', decimal(values[1]), -max_turn_radps, max_turn_radps),
    sidewaysMps: inRange('sideways speed (m/s)', sidewaysMps, -max_sideways_mps, max_sideways_mps),
  };
}
