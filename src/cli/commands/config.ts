import { loadSettings } from '../../config/load.js';
import { printSettings } from '../../config/print.js';
import type { Invocation } from '../invocation.js';

export function run({ flags }: Invocation): number {
  process.stdout.write(printSettings(loadSettings(flags)));
  return 0;
}
