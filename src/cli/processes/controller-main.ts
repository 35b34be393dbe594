/** The entry point of a controller that another roverdeck process starts. It ends when that one does. */
import { once } from 'node:events';
import { messageOf, UsageError } from '../../base/errors.js';
import { type Plan, runController } from './run-controller.js';

export type Started = { socket: string } | { error: string; usage: boolean };

const orphaned = process.connected ? once(process, 'disconnect') : Promise.resolve();
const tell = (started: Started): Promise<unknown> =>
  new Promise((resolve) => process.send?.(started, resolve));

const [plan] = ((await Promise.race([once(process, 'message'), orphaned])) ?? []) as [Plan?];
try {
  if (plan) {
    const running = await runController(plan);
    await tell({ socket: running.socket });
    void orphaned.then(() => running.end('its console ended'));
    await running.ended;
  }
} catch (error) {
  await tell({ error: messageOf(error), usage: error instanceof UsageError });
}
process.exit(0);
