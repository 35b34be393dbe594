/** The other machines that `estop` or `status` is to reach. */
import { isatty } from 'node:tty';
import { UsageError } from '../base/errors.js';
import { checkHost, type Host } from '../client/ssh/ssh.js';
import { loadSettings } from '../config/load.js';
import type { Settings } from '../config/schema.js';
import { type Invocation, textFlag } from './invocation.js';

export interface Hosts {
  readonly targets: readonly Host[];
  /** Several logins would all ask for their passwords at once, on one terminal. */
  readonly prompts: boolean;
}

/** A broken config must not be in the way of hosts that were named outright. */
function fleetTable({ flags }: Invocation): Settings['fleet'] {
  try {
    return loadSettings(flags).fleet;
  } catch (error) {
    if (flags['fleet']) throw error;
    return { hosts: [] };
  }
}

/** `undefined` if the command is for this machine. */
export function hostsOf(invocation: Invocation): Hosts | undefined {
  const { flags, hosts: named = [] } = invocation;
  if (named.length === 0 && !flags['fleet']) {
    if (flags['remote-command']) throw new UsageError('--remote-command goes with --ssh HOST or --fleet');
    return undefined;
  }
  if (flags['socket'])
    throw new UsageError('--socket is for this machine, and does not go with --ssh or --fleet');
  const fleet = fleetTable(invocation);
  if (flags['fleet'] && fleet.hosts.length === 0)
    throw new UsageError('--fleet needs hosts in the config: under [fleet], write hosts = ["car1", "car2"]');
  const hosts = new Set([...named, ...(flags['fleet'] ? fleet.hosts : [])].map(checkHost));
  const remoteCommand = textFlag(flags, 'remote-command') ?? fleet.remote_command;
  return {
    targets: [...hosts].map((host) => ({ host, remoteCommand })),
    prompts: hosts.size === 1 && isatty(0),
  };
}
