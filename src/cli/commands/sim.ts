import { DEFAULT_DEVICES, DEVICES } from '../../devices/index.js';
import { hostAll } from '../../simulation/fleet.js';
import type { Invocation } from '../invocation.js';
import { say } from '../output.js';

export async function run({ flags }: Invocation): Promise<number> {
  const interrupted = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  const addresses = await hostAll(flags['all'] ? DEVICES : DEFAULT_DEVICES, flags);
  const entries = Object.entries(addresses);
  if (flags['json']) say(JSON.stringify(addresses));
  else {
    say(
      'SIMULATED devices, until Ctrl+C:',
      ...entries.map(([id, address]) => `  ${id.padEnd(12)} ${address}`),
    );
    say(
      '',
      'Drive them with:',
      `  roverdeck ${entries.map(([id, address]) => `--${id} ${address}`).join(' ')}`,
    );
  }
  await interrupted;
  return 0;
}
