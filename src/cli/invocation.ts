import type { Flags } from '../config/load.js';

export interface Invocation {
  readonly flags: Flags;
  readonly args: readonly string[];
  /** Every value of --ssh, which `estop`, `status` and `fleet` take more than once. */
  readonly hosts?: readonly string[];
  /** Every value of --socket, which `fleet` takes more than once. */
  readonly sockets?: readonly string[];
}

/** A subcommand's module. It resolves with the exit code. */
export interface Runner {
  run(invocation: Invocation): Promise<number> | number;
}

export function textFlag(flags: Flags, name: string): string | undefined {
  const value = flags[name];
  return typeof value === 'string' ? value : undefined;
}
