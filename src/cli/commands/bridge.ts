import { loadSettings } from '../../config/load.js';
import { bridge } from '../../client/ssh/bridge.js';
import type { Invocation } from '../invocation.js';
import { chooseSocket, dial } from '../find-controller.js';

export async function run({ flags }: Invocation): Promise<number> {
  const path = await chooseSocket(loadSettings(flags));
  (await dial(path)).close();
  // A hang-up must not cut an e-stop short. The end of standard input is what ends the bridge.
  process.on('SIGHUP', () => {});
  await bridge(path, process.stdin, process.stdout);
  return 0;
}
