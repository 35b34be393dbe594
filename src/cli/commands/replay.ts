import { requireTerminal } from '../../console/terminal/modes.js';
import { Recording } from '../../recording/reader.js';
import type { Invocation } from '../invocation.js';
import { loadUi } from '../load-ui.js';

export async function run({ args: [file = ''] }: Invocation): Promise<number> {
  const recording = new Recording(file);
  requireTerminal();
  const { runReplay, mount } = await loadUi(() => import('../../console/run-replay.js'));
  await runReplay(recording, mount);
  return 0;
}
