import { messageOf } from '../../base/errors.js';
import { estopHost } from '../../client/ssh/fleet.js';
import { estopHere } from '../estop-here.js';
import { complainOf, hostsOf, namesHosts } from '../hosts.js';
import type { Invocation } from '../invocation.js';
import { remark, say } from '../output.js';

export async function run(invocation: Invocation): Promise<number> {
  const { flags } = invocation;
  const hosts = hostsOf(invocation);
  const here = !namesHosts(invocation) || flags['fleet'] === true || flags['socket'] !== undefined;
  const local = (here ? estopHere(flags) : Promise.resolve(true)).catch((error: unknown) => {
    remark(`roverdeck: ${messageOf(error)}`);
    return false;
  });
  const remote = hosts.targets.map(async (target) => {
    const { ok, text } = await estopHost(target, hosts.prompts);
    say(`${target.host}: ${text}`);
    return ok;
  });
  const confirmed = await Promise.all([local, ...remote]);
  complainOf(hosts);
  return confirmed.every(Boolean) ? 0 : 1;
}
