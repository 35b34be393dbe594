import { fileProblem, UsageError } from '../../base/errors.js';
import { safeJson } from '../../base/text.js';
import { loadSettings } from '../../config/load.js';
import { folderOf } from '../../recording/files.js';
import { findRun } from '../../recording/read/find.js';
import { outlineOf } from '../../recording/read/outline.js';
import { runOf } from '../../recording/read/runs.js';
import { Recording } from '../../recording/reader.js';
import { analyse } from '../../report/analyse.js';
import { pageOf } from '../../report/show/page.js';
import { checkPagePath, savePage } from '../../report/show/page-file.js';
import { type Screen, terminalReport } from '../../report/show/terminal.js';
import type { Findings } from '../../report/types.js';
import { MAX_REPORTED_RUNS } from '../catalogue.js';
import { type Invocation, textFlag } from '../invocation.js';
import { remark, say } from '../output.js';

/** One of the files for each run that they belong to, in the order given. */
function onePerRun(files: readonly string[]): string[] {
  const byFirstPart = new Map<string, string>();
  for (const file of files) {
    try {
      const [{ path }] = runOf(outlineOf(file));
      if (!byFirstPart.has(path)) byFirstPart.set(path, file);
    } catch (error) {
      throw new UsageError(fileProblem(file, error));
    }
  }
  if (byFirstPart.size > MAX_REPORTED_RUNS)
    throw new UsageError(
      `a report takes at most ${MAX_REPORTED_RUNS} runs, got ${byFirstPart.size}; name fewer`,
    );
  return [...byFirstPart.values()];
}

async function findingsOf(file: string): Promise<Findings> {
  const recording = new Recording(file);
  try {
    return await analyse(recording);
  } finally {
    recording.close();
  }
}

/** A pipe, or a terminal that does not know its size, counts as 100 by 40. */
function screenOf({ isTTY, columns, rows }: NodeJS.WriteStream): Screen {
  return { columns: columns || 100, rows: rows || 40, colour: isTTY && process.stdout.hasColors() };
}

/** Waits for a slow reader, such as a pager, to take it all. */
function print(lines: readonly string[]): Promise<unknown> {
  return new Promise((resolve) => process.stdout.write(`${lines.join('\n')}\n`, resolve));
}

export async function run({ flags, args }: Invocation): Promise<number> {
  const page = textFlag(flags, 'html');
  if (page !== undefined) checkPagePath(page);
  const folder = (): string => folderOf(loadSettings(flags));
  const files = onePerRun(
    (args.length > 0 ? args : [undefined]).map((given) => findRun(given, folder, remark)),
  );
  const runs: Findings[] = [];
  for (const file of files) runs.push(await findingsOf(file));
  const reports = runs.map(({ report }) => report);

  if (page !== undefined) {
    await savePage(page, pageOf(runs));
    (flags['json'] ? remark : say)(`Wrote the report to ${page}`);
  }
  if (flags['json']) await print(reports.map(safeJson));
  else if (page === undefined) await print(terminalReport(reports, screenOf(process.stdout)));
  return 0;
}
