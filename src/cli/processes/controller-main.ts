/** The entry point of a controller that another roverdeck process starts. It ends when that one does. */
import { once } from 'node:events';
import { messageOf, UsageError } from '../../base/errors.js';
import { Claimed } from '../../ledger/ledger.js';
import { exitProcess } from '../../transport/exit.js';
import { type Plan, runController } from './run-controller.js';

export type Started = { socket: string } | { error: string; kind: 'usage' | 'claimed' | 'failure' };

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
  const kind = error instanceof UsageError ? 'usage' : error instanceof Claimed ? 'claimed' : 'failure';
  await tell({ error: messageOf(error), kind });
}
await exitProcess(0);
