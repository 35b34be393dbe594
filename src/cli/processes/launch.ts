/** Starts the processes behind a plain `roverdeck`. Each ends when this one does, however it ends. */
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { UsageError } from '../../base/errors.js';
import { Attachment } from '../../client/attachment.js';
import { Client } from '../../client/client.js';
import type { Rig } from '../../client/messages.js';
import { dialSocket } from '../../client/sockets.js';
import { type Settings, tableOf } from '../../config/schema.js';
import { DEFAULT_DEVICES, DEVICES } from '../../devices/index.js';
import type { Started } from './controller-main.js';
import type { Plan } from './run-controller.js';

/** In a session of its own, the terminal's hang-up and Ctrl+Z cannot reach it. */
function start(entry: string, args: string[] = []): ChildProcess {
  return fork(new URL(entry, import.meta.url), args, {
    detached: true,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
}

async function firstMessage<T>(child: ChildProcess, name: string): Promise<T> {
  const [message] = (await Promise.race([once(child, 'message'), once(child, 'disconnect')])) as [T?];
  if (message === undefined) throw new Error(`the ${name} did not start; try reinstalling roverdeck`);
  return message;
}

/** The devices that have an address, or with none named, `otherwise` as simulators. */
export function wantedRig(settings: Settings, otherwise = DEFAULT_DEVICES): Rig {
  const named = DEVICES.filter(({ id }) => tableOf(settings, id).address !== undefined);
  return (named.length > 0 ? named : otherwise).map(({ id }) => {
    const address = tableOf(settings, id).address ?? 'sim';
    return { id, simulated: address === 'sim', settings: { ...tableOf(settings, id), address } };
  });
}

/** Starts the simulators that a rig asks for, and gives it their addresses. */
export async function withSimulators(rig: Rig): Promise<Rig> {
  const ids = rig.filter(({ simulated }) => simulated).map(({ id }) => id);
  if (ids.length === 0) return rig;
  const addresses = await firstMessage<Record<string, string>>(start('simulators.js', ids), 'simulators');
  return rig.map((entry) => ({
    ...entry,
    settings: { ...entry.settings, address: addresses[entry.id] ?? entry.settings.address },
  }));
}

export async function launch(plan: Plan, script: boolean): Promise<Attachment> {
  const child = start('controller.js');
  const answer = firstMessage<Started>(child, 'controller');
  const [started] = await Promise.all([
    answer,
    withSimulators(plan.rig).then((rig) => child.send({ ...plan, rig })),
  ]);
  if ('error' in started) throw new (started.usage ? UsageError : Error)(started.error);
  const client = await new Client(await dialSocket(started.socket)).greet(script);
  return new Attachment(client, { endOwned: () => child.connected && child.disconnect() });
}
