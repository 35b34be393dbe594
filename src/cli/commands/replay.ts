import { loadSettings } from '../../config/load.js';
import { requireTerminal } from '../../console/terminal/modes.js';
import { folderOf } from '../../recording/files.js';
import { lastRun } from '../../recording/read/runs.js';
import { Recording } from '../../recording/reader.js';
import type { Invocation } from '../invocation.js';
import { loadUi } from '../load-ui.js';

export async function run({ flags, args: [file] }: Invocation): Promise<number> {
  const recording = new Recording(file ?? lastRun(folderOf(loadSettings(flags))));
  requireTerminal();
  const { runReplay, mount } = await loadUi(() => import('../../console/run-replay.js'));
  await runReplay(recording, mount);
  return 0;
}
