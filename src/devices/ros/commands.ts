import { decimal, inRange } from '../../base/range.js';
import { unknownCommand, words } from '../words.js';
import type { Velocity } from './protocol.js';
import type { Settings } from './schema.js';

export const usage = ['stop', 'odometry', 'battery', 'diagnostics', 'twist MPS RADPS'];

const READINGS = ['odometry', 'battery', 'diagnostics'] as const;

export type RosCommand =
  | { readonly kind: 'stop' }
  | { readonly kind: 'query'; readonly reading: (typeof READINGS)[number] }
  | ({ readonly kind: 'held' } & Velocity);

export function parse(command: string, { max_speed_mps, max_turn_radps }: Settings): RosCommand {
  const [verb, ...values] = words(command);
  const reading = READINGS.find((name) => name === verb);
  if (verb === 'stop' && values.length === 0) return { kind: 'stop' };
  if (reading && values.length === 0) return { kind: 'query', reading };
  if (verb !== 'twist' || values.length !== 2) throw unknownCommand(command, usage);
  return {
    kind: 'held',
    mps: inRange('speed (m/s)', decimal(values[0]), -max_speed_mps, max_speed_mps),
    radps: inRange('rate of turn (rad/s)', decimal(values[1]), -max_turn_radps, max_turn_radps),
  };
}
