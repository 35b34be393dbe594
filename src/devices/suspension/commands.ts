import { decimal, wholeInRange } from '../../base/range.js';
import { unknownCommand, words } from '../words.js';
import type { Settings } from './schema.js';

export const usage = ['stop', 'move LEFT RIGHT'];

export interface RoverCommand {
  readonly kind: 'stop' | 'held';
  readonly left: number;
  readonly right: number;
}

export function parse(command: string, { max_speed }: Settings): RoverCommand {
  const [verb, ...values] = words(command);
  if (verb === 'stop' && values.length === 0) return { kind: 'stop', left: 0, right: 0 };
  if (verb !== 'move' || values.length !== 2) throw unknownCommand(command, usage);
  const speed = (text: string | undefined): number =>
    wholeInRange('speed', decimal(text), -max_speed, max_speed);
  return { kind: 'held', left: speed(values[0]), right: speed(values[1]) };
}
