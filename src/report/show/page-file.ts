/** Saves the page, whole or not at all. The only file that it ever replaces is an earlier page. */
import { accessSync, closeSync, constants, lstatSync, openSync, readSync, renameSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileProblem, UsageError } from '../../base/errors.js';
import { writeWhole } from '../../base/whole-files.js';
import { FILE_MODE } from '../../recording/files.js';
import { PAGE_START } from './page.js';

function startsAsPage(path: string): boolean {
  const expected = Buffer.from(PAGE_START.toString());
  const [found, descriptor] = [Buffer.alloc(expected.length), openSync(path, 'r')];
  try {
    readSync(descriptor, found);
  } finally {
    closeSync(descriptor);
  }
  return found.equals(expected);
}

/** Tells whether an earlier page is there. It throws if anything else is. */
function holdsEarlierPage(path: string): boolean {
  const found = lstatSync(path, { throwIfNoEntry: false });
  if (found?.isDirectory() || path.endsWith('/'))
    throw new Error('it is a folder; name a file, such as report.html');
  if (path.endsWith('.mcap'))
    throw new Error("that is a recording's name; --html takes the page's, such as report.html");
  if (found && !(found.isFile() && startsAsPage(path)))
    throw new Error('it already exists and is not an earlier report, so it is kept; choose another name');
  return found !== undefined;
}

/** Refuses a bad path before the runs are read, which can take a while. */
export function checkPagePath(path: string): void {
  try {
    holdsEarlierPage(path);
    accessSync(`${dirname(path)}/`, constants.W_OK);
  } catch (error) {
    throw new UsageError(fileProblem(path, error));
  }
}

export async function savePage(path: string, page: string): Promise<void> {
  try {
    await writeWhole(dirname(path), async (drafts) => {
      const draft = join(drafts, basename(path));
      await writeFile(draft, page, { mode: FILE_MODE, flush: true });
      // `writeWhole` places a new file, and replaces none.
      if (holdsEarlierPage(path)) renameSync(draft, path);
    });
  } catch (error) {
    throw new UsageError(fileProblem(path, error));
  }
}
