import { existsSync, realpathSync } from 'node:fs';
import { stopReport } from '../../client/report.js';
import { findControllers } from '../../client/sockets.js';
import { messageOf } from '../../base/errors.js';
import { type Invocation, textFlag } from '../invocation.js';
import { dial } from '../find-controller.js';
import { remark, say } from '../output.js';

async function stop(path: string): Promise<boolean> {
  try {
    const client = await dial(path);
    // The e-stop goes ahead of the greeting: a frozen controller finds it when it wakes.
    const [reply] = await Promise.all([
      client.ask({ type: 'estop', cause: '"roverdeck estop"' }),
      client.greet(true),
    ]);
    const { ok, report } = stopReport(client.snapshot.devices);
    say(
      `Controller ${client.welcome.pid}: ${client.snapshot.mode === 'estop' ? 'E-STOP latched' : reply.text}`,
      ...report.map((line) => `  ${line}`),
    );
    return ok && reply.ok;
  } catch (error) {
    remark(`roverdeck: ${path}: NOT CONFIRMED: ${messageOf(error)}; use the hardware e-stop`);
    return false;
  }
}

/** It reads no config, so that a broken one cannot be in its way. Every controller lists itself. */
export async function run({ flags }: Invocation): Promise<number> {
  const named = textFlag(flags, 'socket');
  const paths = [...(named ? [named] : []), ...(await findControllers())];
  if (paths.length === 0)
    throw new Error('no controller is running, so nothing was stopped; use the hardware e-stop');
  const distinct = new Set(paths.map((path) => (existsSync(path) ? realpathSync(path) : path)));
  return (await Promise.all([...distinct].map(stop))).every(Boolean) ? 0 : 1;
}
