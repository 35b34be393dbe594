import { resolve } from 'node:path';
import { UsageError } from '../../base/errors.js';
import { setV8Flags } from '../../base/v8-flags.js';
import { checkHost } from '../../client/ssh/ssh.js';
import { loadSettings } from '../../config/load.js';
import { requireTerminal } from '../../console/terminal/modes.js';
import { startAskpass } from '../../fleet/askpass.js';
import type { Logins } from '../../fleet/logins.js';
import type { Source } from '../../fleet/robot.js';
import { socketSource, sshSource } from '../../fleet/sources.js';
import { type Invocation, textFlag } from '../invocation.js';
import { conclude } from '../output.js';
import { simulatedCars } from '../processes/simulated-cars.js';
import { takeControl } from '../stated-limit.js';

/** Each takes two processes. */
const MAX_SIMULATED = 32;
const MAX_ROBOTS = 256;

function simulatedCount(typed: string | undefined): number {
  if (typed === undefined) return 0;
  if (/^\d+$/.test(typed) && Number(typed) >= 1 && Number(typed) <= MAX_SIMULATED) return Number(typed);
  throw new UsageError(`--sim takes a number of cars from 1 to ${MAX_SIMULATED}, got "${typed}"`);
}

function refuseRepeats(addresses: readonly string[]): void {
  const twice = addresses.find((address, index) => addresses.indexOf(address) < index);
  if (twice !== undefined) throw new UsageError(`${twice} is listed twice; keep one`);
}

export async function run({ flags, hosts: named = [], sockets: paths = [] }: Invocation): Promise<number> {
  const count = simulatedCount(textFlag(flags, 'sim'));
  const settings = loadSettings({ ...flags, sim: undefined, socket: undefined });
  const hosts = (named.length + paths.length + count > 0 ? named : settings.fleet.hosts).map(checkHost);
  const sockets = paths.map((path) => resolve(path));
  const total = hosts.length + sockets.length + count;
  if (total === 0)
    throw new UsageError(
      'no robot is named; try "roverdeck fleet --sim 4", give --ssh HOST for each, or list hosts under [fleet] in the config',
    );
  if (total > MAX_ROBOTS) throw new UsageError(`a fleet has at most ${MAX_ROBOTS} robots, got ${total}`);
  if (hosts.length === 0 && flags['remote-command'])
    throw new UsageError('--remote-command goes with --ssh HOST');
  refuseRepeats([...hosts, ...sockets]);
  requireTerminal();

  setV8Flags();
  const [{ runFleet }, { mountFleet }, askpass] = await Promise.all([
    import('../../fleet/run-fleet.js'),
    import('../../../components/fleet/mount.js'),
    hosts.length > 0 ? startAskpass() : undefined,
  ]);
  const remoteCommand = textFlag(flags, 'remote-command') ?? settings.fleet.remote_command;
  const sources = (logins: Logins): Source[] => [
    ...hosts.map((host) => sshSource({ host, remoteCommand }, logins, askpass!)),
    ...sockets.map(socketSource),
    ...simulatedCars(count, total - count + 1, settings),
  ];
  return conclude(
    await runFleet({ settings, sources, takeControl: (client) => takeControl(client, settings) }, mountFleet),
  );
}
