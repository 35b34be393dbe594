import { decimal, inRange } from '../../base/range.js';
import { suggest } from '../../base/suggest.js';
import { printable } from '../../base/text.js';
import { unknownCommand, words } from '../words.js';
import type { Outputs } from './outputs.js';
import type { Loaded, Profile } from './profile.js';

export const usage = ['stop', 'readings', 'outputs FIRST SECOND', 'on EXTRA', 'off EXTRA'];

export type BoardCommand =
  | { readonly kind: 'query' }
  | { readonly kind: 'held'; readonly outputs: Outputs }
  | { readonly kind: 'stop'; readonly extra?: string }
  | { readonly kind: 'motion'; readonly extra: string };

export function checkExtra(command: BoardCommand, { extras = {} }: Profile): void {
  const names = Object.keys(extras);
  if (!('extra' in command) || names.includes(command.extra!)) return;
  const fix =
    names.length > 0 ? suggest(command.extra!, names) : 'add it to the profile, under [extras.NAME]';
  throw new RangeError(`the profile has no extra "${printable(command.extra!, 40)}"; ${fix}`);
}

function read(text: string): BoardCommand {
  const [verb, ...values] = words(text);
  const share = (index: number): number => inRange('an output', decimal(values[index]), -1, 1);
  switch (`${verb}/${values.length}`) {
    case 'stop/0':
      return { kind: 'stop' };
    case 'readings/0':
      return { kind: 'query' };
    case 'outputs/2':
      return { kind: 'held', outputs: [share(0), share(1)] };
    case 'on/1':
      return { kind: 'motion', extra: values[0]! };
    case 'off/1':
      return { kind: 'stop', extra: values[0]! };
    default:
      throw unknownCommand(text, usage);
  }
}

/** A client that names no profile leaves the check of an extra's name to the controller. */
export function parse(text: string, { profile_data }: Loaded): BoardCommand {
  const command = read(text);
  if (profile_data) checkExtra(command, profile_data);
  return command;
}
