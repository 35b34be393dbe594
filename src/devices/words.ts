import { printable } from '../base/text.js';

/** Splits a typed command into lower-case words. */
export function words(command: string): string[] {
  if (/[\r\n]/.test(command)) throw new RangeError('a command must not hold a line break');
  return command.trim().toLowerCase().split(/ +/);
}

export function unknownCommand(command: string, usage: readonly string[]): RangeError {
  return new RangeError(`cannot read "${printable(command, 70)}"; the commands are: ${usage.join('; ')}`);
}
