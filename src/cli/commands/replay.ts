import { requireTerminal } from '../../console/terminal/modes.js';
import { Recording } from '../../recording/reader.js';
import type { Invocation } from '../invocation.js';
import { loadUi } from '../load-ui.js';

export async function run({ args: [file = ''] }: Invocation): Promise<number> {
  const recording = new Recording(file);
  requireTerminal();
  await (await loadUi(() => import('../../console/run-replay.js'))).runReplay(recording);
  return 0;
}
