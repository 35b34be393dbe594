import { loadSettings } from '../../config/load.js';
import { requireTerminal } from '../../console/terminal/modes.js';
import { folderOf } from '../../recording/files.js';
import { findRun } from '../../recording/read/find.js';
import { Recording } from '../../recording/reader.js';
import type { Invocation } from '../invocation.js';
import { loadUi } from '../load-ui.js';
import { remark } from '../output.js';

export async function run({ flags, args: [given] }: Invocation): Promise<number> {
  const recording = new Recording(findRun(given, () => folderOf(loadSettings(flags)), remark));
  requireTerminal();
  const { runReplay, mount } = await loadUi(() => import('../../console/run-replay.js'));
  await runReplay(recording, mount);
  return 0;
}
