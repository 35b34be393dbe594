import { loadSettings } from '../../config/load.js';
import { bridge } from '../../client/ssh/bridge.js';
import type { Invocation } from '../invocation.js';
import { requireController } from '../join.js';

export async function run({ flags }: Invocation): Promise<number> {
  // This only finds the controller. The console's own greeting decides whether it gets a seat.
  const wish = { settings: loadSettings(flags), flags, harmless: true, urgent: true };
  const { path, client } = await requireController(wish);
  client.close();
  // A hang-up must not cut an e-stop short. The end of standard input is what ends the bridge.
  process.on('SIGHUP', () => {});
  await bridge(path, process.stdin, process.stdout);
  return 0;
}
