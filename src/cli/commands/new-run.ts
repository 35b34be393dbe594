import { messageOf, UsageError } from '../../base/errors.js';
import type { Client } from '../../client/client.js';
import { checkRunName, whyNoNewRun } from '../../client/protocol/run-name.js';
import { attachThroughSsh } from '../../client/ssh/remote.js';
import type { Host } from '../../client/ssh/ssh.js';
import { type Flags, loadSettings } from '../../config/load.js';
import { complainOf, hostsOf } from '../hosts.js';
import { type Invocation, textFlag } from '../invocation.js';
import { requireController } from '../join.js';
import { remark, say } from '../output.js';

async function askFor(client: Client, name: string | undefined): Promise<string> {
  const problem = whyNoNewRun(client.welcome);
  if (problem) throw new Error(problem);
  return await client.demand({ type: 'new-run', name });
}

/** Resolves with whether the run has started. */
async function onHost(target: Host, flags: Flags, name: string | undefined): Promise<boolean> {
  const robot = textFlag(flags, 'robot');
  let prefix = '';
  try {
    const attachment = await attachThroughSsh(target, robot ? ['--robot', robot] : [], remark);
    prefix = `${target.host}: `;
    say(
      prefix +
        (await askFor(attachment.client, name).finally(() => attachment.leave('the new-run command ended'))),
    );
    return true;
  } catch (error) {
    remark(`roverdeck: ${prefix}${messageOf(error)}`);
    return false;
  }
}

export async function run(invocation: Invocation): Promise<number> {
  const { flags, args } = invocation;
  const name = checkRunName(args[0]);
  const hosts = hostsOf(invocation);
  const problem = hosts.mistakes[0] ?? (hosts.targets.length === 0 ? hosts.configProblem : undefined);
  if (problem !== undefined) throw new UsageError(problem);
  if (hosts.targets.length === 0) {
    const { client } = await requireController({ settings: loadSettings(flags), flags, harmless: true });
    say(await askFor(client, name).finally(() => client.close()));
    return 0;
  }
  // One at a time, since each login may ask for a password.
  let all = true;
  for (const target of hosts.targets) all = (await onHost(target, flags, name)) && all;
  complainOf(hosts);
  return all ? 0 : 1;
}
