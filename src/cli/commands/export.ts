import { UsageError } from '../../base/errors.js';
import { now } from '../../base/time.js';
import { loadSettings } from '../../config/load.js';
import { exportCsv } from '../../recording/csv.js';
import { folderOf } from '../../recording/files.js';
import { findRun } from '../../recording/read/find.js';
import { Recording } from '../../recording/reader.js';
import { type Invocation, textFlag } from '../invocation.js';
import { remark, say } from '../output.js';

/** A terminal gets one line that is rewritten, and a log gets a line a second. */
function progressLine(): { show: (share: number) => void; clear: () => void } {
  const inPlace = process.stderr.isTTY;
  const startedAt = now();
  let shownAt = startedAt;
  return {
    show(share) {
      if (now() - shownAt < (inPlace ? 200 : 1000)) return;
      shownAt = now();
      const leftS = Math.ceil(((shownAt - startedAt) * (1 - share)) / share / 1000);
      const text = `Exporting: ${Math.floor(share * 100)}%${share > 0 ? `, about ${leftS} s left` : ''}`;
      process.stderr.write(inPlace ? `${text}\x1b[K\r` : `${text}\n`);
    },
    clear: () => void (inPlace && process.stderr.write('\x1b[K')),
  };
}

export async function run({ flags, args: [given = ''] }: Invocation): Promise<number> {
  const folder = textFlag(flags, 'csv');
  if (folder === undefined) throw new UsageError('export needs --csv DIR, the folder for the tables');
  const file = findRun(given, () => folderOf(loadSettings(flags)), remark);
  // Scripts export the files of a version 1 run one by one, and must get the same tables as ever.
  const recording = new Recording(file, { joinVersion1: flags['join'] === true });
  const progress = progressLine();
  const paths = await exportCsv(recording, folder, progress.show).finally(progress.clear);
  const { found, read } = recording.files;
  say(`Wrote ${paths.length} tables to ${folder}${read > 1 ? `, from the run's ${read} files` : ''}`);
  if (found > read)
    remark(`roverdeck: ${file} is one of a run's ${found} files; add --join to export them as one`);
  // In a run of several files, each problem names its own.
  const subject = read > 1 ? 'the run' : file;
  remark(...recording.problems.map((problem) => `roverdeck: ${subject} is ${problem}`));
  return 0;
}
