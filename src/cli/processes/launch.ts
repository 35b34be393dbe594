/** Starts the processes behind a plain `roverdeck`. Each ends when this one does, however it ends. */
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { UsageError } from '../../base/errors.js';
import { Attachment } from '../../client/attachment.js';
import { Client } from '../../client/client.js';
import type { Rig } from '../../client/protocol/messages.js';
import { dialSocket } from '../../client/protocol/sockets.js';
import { findController, type Wish } from '../join.js';
import { dismissPreloaded, forkController, forkSimulators } from './children.js';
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

/** Starts a controller that ends with this process, or at `end`. The plan's simulators must be running. */
export async function startController(
  plan: Plan,
  controller = forkController(),
): Promise<{ started: Started; end: () => void }> {
  const started = await ask<Started>(controller, 'controller', plan);
  return { started, end: () => controller.connected && controller.disconnect() };
}

/** Starts a controller that ends with this process. If another has just claimed its devices, that one is joined. */
export async function launch(plan: Plan, wish: Wish): Promise<Attachment> {
  const controller = forkController();
  const { started, end } = await startController(
    { ...plan, rig: await withSimulators(plan.rig) },
    controller,
  );
  if ('error' in started) {
    const winner = started.kind === 'claimed' && (await findController(wish));
    if (winner) return new Attachment(winner.client);
    throw new (started.kind === 'usage' ? UsageError : Error)(started.error);
  }
  const client = await new Client(await dialSocket(started.socket)).greet(!wish.console);
  return new Attachment(client, { endOwned: end });
}

/** Attaches to the controller that has the plan's devices, or else starts one. */
export async function attachOrLaunch(plan: Plan, wish: Wish): Promise<Attachment> {
  const running = await findController(wish);
  if (!running) return launch(plan, wish);
  dismissPreloaded();
  return new Attachment(running.client);
}
