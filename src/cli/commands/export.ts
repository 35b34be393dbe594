import { UsageError } from '../../base/errors.js';
import { exportCsv } from '../../recording/csv.js';
import { Recording } from '../../recording/reader.js';
import { now } from '../../base/time.js';
import { type Invocation, textFlag } from '../invocation.js';
import { remark, say } from '../output.js';

export function run({ flags, args: [file = ''] }: Invocation): number {
  const folder = textFlag(flags, 'csv');
  if (folder === undefined) throw new UsageError('export needs --csv DIR, the folder for the tables');
  const recording = new Recording(file);
  const inPlace = process.stderr.isTTY;
  let shownAt = now();
  const paths = exportCsv(recording, folder, (share) => {
    if (now() - shownAt < (inPlace ? 200 : 1000)) return;
    shownAt = now();
    process.stderr.write(`Exporting: ${Math.floor(share * 100)}%${inPlace ? '\r' : '\n'}`);
  });
  if (inPlace) process.stderr.write('\x1b[K');
  say(`Wrote ${paths.length} tables to ${folder}`);
  remark(...recording.problems.map((problem) => `roverdeck: ${file} is ${problem}`));
  return 0;
}
