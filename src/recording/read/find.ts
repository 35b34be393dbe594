/** Finds the run that a command's argument means: a file, a run's name, or with neither the last run. */
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { UsageError } from '../../base/errors.js';
import { printable } from '../../base/text.js';
import { latestLink } from '../files.js';
import { lastRun, type Run, runsIn, startOf } from './runs.js';

function isFile(path: string): boolean {
  return existsSync(path) && !statSync(path).isDirectory();
}

/** Newest first. `--record` may have put the latest runs in another folder. */
function runsNamed(name: string, folder: string): Run[] {
  const folders = [folder, ...(isFile(latestLink()) ? [dirname(realpathSync(latestLink()))] : [])];
  return [...new Set(folders.filter(existsSync).map((each) => realpathSync(each)))]
    .flatMap((each) => runsIn(each, () => {}))
    .filter(([{ header }]) => header.name === name)
    .sort((a, b) => startOf(b) - startOf(a));
}

/**
 * A path for `new Recording`. A file comes before a name. `folder` gives the recordings folder, and is not called
 * for a file. `remark` is told if several runs have the name, of which the newest is taken.
 */
export function findRun(
  given: string | undefined,
  folder: () => string,
  remark: (text: string) => void,
): string {
  if (given === undefined) return lastRun(folder());
  if (isFile(given)) return given;
  const place = folder();
  const [newest, ...older] = runsNamed(given.trim().normalize(), place);
  const name = `"${printable(given)}"`;
  if (older.length > 0)
    remark(
      `roverdeck: ${older.length + 1} runs are named ${name}, and this is the newest; "roverdeck runs" lists their files`,
    );
  if (newest) return newest[0].path;
  // Opening it says what is wrong with a path.
  if (given.includes('/') || extname(given) === '.mcap' || existsSync(given)) return given;
  throw new UsageError(`${name} is neither a file nor the name of a run in ${place}; see "roverdeck runs"`);
}
