import { loadSettings } from '../../config/load.js';
import { bridge } from '../../client/ssh/bridge.js';
import type { Invocation } from '../invocation.js';
import { requireController } from '../join.js';

export async function run({ flags }: Invocation): Promise<number> {
  const { path, client } = await requireController({ settings: loadSettings(flags), flags, harmless: true });
  client.close();
  // A hang-up must not cut an e-stop short. The end of standard input is what ends the bridge.
  process.on('SIGHUP', () => {});
  await bridge(path, process.stdin, process.stdout);
  return 0;
}
