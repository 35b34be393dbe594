/** Starts the processes behind a plain `roverdeck`. Each ends when this one does, however it ends. */
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { UsageError } from '../../base/errors.js';
import { Attachment } from '../../client/attachment.js';
import { Client } from '../../client/client.js';
import type { Rig } from '../../client/protocol/messages.js';
import { type Owner, ownersOf } from '../../client/recovery/owners.js';
import { dialSocket } from '../../client/protocol/sockets.js';
import { titleOf } from '../../devices/index.js';
import { forkController, forkSimulators } from './children.js';
import type { Started } from './controller-main.js';
import type { Plan } from './run-controller.js';

/** Sends a child its first message, and resolves with its answer. */
async function ask<T>(asked: ChildProcess, name: string, message: object): Promise<T> {
  const answered = asked.connected && Promise.race([once(asked, 'message'), once(asked, 'disconnect')]);
  if (answered) asked.send(message, () => {});
  const [answer] = ((await answered) || []) as [T?];
  if (answer === undefined) throw new Error(`the ${name} did not start; try reinstalling roverdeck`);
  return answer;
}

/** Starts the simulators that a rig asks for, and gives it their addresses. */
export async function withSimulators(rig: Rig): Promise<Rig> {
  const simulated = rig.filter((entry) => entry.simulated);
  if (simulated.length === 0) return rig;
  const addresses = await ask<Record<string, string>>(forkSimulators(), 'simulators', simulated);
  return rig.map((entry) => ({
    ...entry,
    settings: { ...entry.settings, address: addresses[entry.id] ?? entry.settings.address },
  }));
}

/** Says who has which of the wanted devices, and what to do instead. */
export function ownedElsewhere(owners: readonly Owner[]): Error {
  const lines = owners.map(({ client: { welcome }, owned }) => {
    const devices = owned.map(({ id, settings }) => `${titleOf(id)} at ${settings.address}`);
    return `controller ${welcome.pid} owns ${devices.join(' and ')}`;
  });
  return new Error(
    `${lines.join('; ')}; join it with "roverdeck attach --socket ${owners[0]!.path}", or end it first`,
  );
}

/** The controller that has the whole rig. Throws if one has only a part of it. */
async function attachToOwner(rig: Rig, script: boolean): Promise<Attachment | undefined> {
  const owners = await ownersOf(rig, script);
  const [owner] = owners;
  if (!owner) return undefined;
  const has = (entry: Rig[number]): boolean =>
    owner.client.welcome.rig.some(
      ({ id, simulated }) => id === entry.id && (entry.simulated ? simulated : owner.owned.includes(entry)),
    );
  if (owners.length === 1 && rig.every(has)) return new Attachment(owner.client);
  for (const { client } of owners) client.close();
  throw ownedElsewhere(owners);
}

/** Attaches to the controller that owns the plan's devices, or else starts one that ends with this process. */
export async function attachOrLaunch(plan: Plan, script: boolean): Promise<Attachment> {
  const controller = forkController();
  const running = await attachToOwner(plan.rig, script);
  if (running) {
    controller.kill('SIGKILL');
    return running;
  }
  const started = await ask<Started>(controller, 'controller', {
    ...plan,
    rig: await withSimulators(plan.rig),
  });
  if ('error' in started) {
    // Two that start together both find no owner, and the claim decides.
    const winner = started.kind === 'claimed' && (await attachToOwner(plan.rig, script));
    if (winner) return winner;
    throw new (started.kind === 'usage' ? UsageError : Error)(started.error);
  }
  const client = await new Client(await dialSocket(started.socket)).greet(script);
  return new Attachment(client, { endOwned: () => controller.connected && controller.disconnect() });
}
