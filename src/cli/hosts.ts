/** The other machines that `estop` or `status` is to reach. A mistake costs only the hosts that it hides. */
import { isatty } from 'node:tty';
import { messageOf, UsageError } from '../base/errors.js';
import { defaultConfigFile } from '../base/folders.js';
import { checkHost, type Host } from '../client/ssh/ssh.js';
import { salvageFleet } from '../config/fleet-hosts.js';
import { type Flags, loadSettings } from '../config/load.js';
import type { Settings } from '../config/schema.js';
import { readText } from '../config/toml-file.js';
import { type Invocation, textFlag } from './invocation.js';

export interface Hosts {
  readonly targets: readonly Host[];
  /** Several logins would all ask for their passwords at once, on one terminal. */
  readonly prompts: boolean;
  /** What is wrong with the command line. */
  readonly mistakes: readonly string[];
  /** What is wrong with the config, if --fleet needs it. Some hosts may then be missing. */
  readonly configProblem: string | undefined;
}

function readFleet(flags: Flags): Omit<Settings['fleet'], 'stop_together'> & { problem?: string } {
  try {
    const { fleet } = loadSettings(flags);
    const problem = '--fleet needs hosts in the config: under [fleet], write hosts = ["car1", "car2"]';
    return fleet.hosts.length > 0 ? fleet : { ...fleet, problem };
  } catch (error) {
    const problem = messageOf(error);
    try {
      return { ...salvageFleet(readText(textFlag(flags, 'config') ?? defaultConfigFile())), problem };
    } catch {
      return { hosts: [], problem };
    }
  }
}

export function namesHosts({ flags, hosts = [] }: Invocation): boolean {
  return hosts.length > 0 || flags['fleet'] === true;
}

/** Never throws. */
export function hostsOf(invocation: Invocation): Hosts {
  const { flags, hosts: named = [] } = invocation;
  if (!namesHosts(invocation)) {
    const mistakes = flags['remote-command'] ? ['--remote-command goes with --ssh HOST or --fleet'] : [];
    return { targets: [], prompts: false, mistakes, configProblem: undefined };
  }
  const mistakes = flags['socket']
    ? ['--socket is for this machine, and does not go with --ssh or --fleet']
    : [];
  const fleet = readFleet(flags);
  const remoteCommand = textFlag(flags, 'remote-command') ?? fleet.remote_command;
  const targets = [...new Set([...named, ...(flags['fleet'] ? fleet.hosts : [])])].flatMap((host) => {
    try {
      return { host: checkHost(host), remoteCommand };
    } catch (error) {
      mistakes.push(messageOf(error));
      return [];
    }
  });
  const configProblem = flags['fleet'] ? fleet.problem : undefined;
  return { targets, prompts: targets.length === 1 && isatty(0), mistakes, configProblem };
}

/** Throws for the first thing that is wrong, if anything is. */
export function complainOf({ mistakes: [mistake], configProblem, targets }: Hosts): void {
  if (mistake !== undefined) throw new UsageError(mistake);
  if (configProblem === undefined) return;
  const tried = targets.length > 0 ? 'only the hosts above could be made out' : 'no host was tried';
  throw new Error(`${configProblem} (${tried})`);
}
