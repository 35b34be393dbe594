import { estopHost } from '../../client/ssh/fleet.js';
import { estopHere } from '../estop-here.js';
import { type Hosts, hostsOf } from '../hosts.js';
import type { Invocation } from '../invocation.js';
import { say } from '../output.js';

async function stopHosts({ targets, prompts }: Hosts): Promise<boolean> {
  const outcomes = targets.map(async (target) => {
    const { ok, text } = await estopHost(target, prompts);
    say(`${target.host}: ${text}`);
    return ok;
  });
  return (await Promise.all(outcomes)).every(Boolean);
}

export async function run(invocation: Invocation): Promise<number> {
  const hosts = hostsOf(invocation);
  return (await (hosts ? stopHosts(hosts) : estopHere(invocation.flags))) ? 0 : 1;
}
