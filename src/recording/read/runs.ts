/** Finds the files that make up a run, and the runs in a folder. */
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import { codeOf, fileProblem, UsageError } from '../../base/errors.js';
import { latestLink, OWN_NAME } from '../files.js';
import { type Outline, outlineOf } from './outline.js';

/** Version 1 files have no run id, so two count as one run if the gap between them is under this. */
const MAX_SEAM_MS = 2000;

/** The parts of one run, in order. */
export type Run = readonly [Outline, ...Outline[]];

/** What the names of a run's files have in common. Our own names differ in date once the clock has been set. */
function family(path: string): string {
  const name = basename(path);
  return OWN_NAME.exec(name)?.[1] ?? name.replace(/(\.\d+)*(\.mcap|\.[a-z]\w*)?$/i, '');
}

function follows(before: Outline, after: Outline): boolean {
  const [earlier, later] = [before.header, after.header];
  if (earlier.run !== undefined || later.run !== undefined)
    return earlier.run === later.run && (earlier.part ?? 0) < (later.part ?? 0);
  const seamMs = after.startMs - before.endMs;
  const isNumbered = /\.\d+(\.\w+)?$/.test(after.path);
  return isNumbered && earlier.settingsJson === later.settingsJson && seamMs >= 0 && seamMs < MAX_SEAM_MS;
}

function group(outlines: readonly Outline[]): Run[] {
  const families = new Map<string, [Outline, ...Outline[]][]>();
  const inOrder = outlines.toSorted(
    (a, b) => (a.header.part ?? 0) - (b.header.part ?? 0) || a.startMs - b.startMs,
  );
  for (const outline of inOrder) {
    const runs = families.get(family(outline.path)) ?? [];
    const run = runs.find((parts) => follows(parts.at(-1)!, outline));
    if (run) run.push(outline);
    else families.set(family(outline.path), [...runs, [outline]]);
  }
  return [...families.values()].flat();
}

function outlines(paths: readonly string[], skipped: (problem: string) => void = () => {}): Outline[] {
  return paths.flatMap((path) => {
    try {
      return outlineOf(path);
    } catch (error) {
      skipped(fileProblem(path, error));
      return [];
    }
  });
}

/** The run that a file belongs to. Its other parts are beside it, under the names that they were given. */
export function runOf(own: Outline): Run {
  let others: string[] = [];
  try {
    const path = realpathSync(own.path);
    const names = readdirSync(dirname(path)).filter(
      (name) => name !== basename(path) && family(name) === family(path),
    );
    others = names.map((name) => join(dirname(path), name));
    own = { ...own, path };
  } catch {
    // A folder that cannot be listed leaves the file on its own.
  }
  return group([own, ...outlines(others)]).find((run) => run.includes(own))!;
}

/** What is wrong with the file that is named as the run's next part, if there is one that cannot be read. */
export function unreadableSequel(run: Run): string | undefined {
  const { path, header } = run.at(-1)!;
  if (header.part === undefined) return undefined;
  const { dir, name, ext } = parse(path);
  const stem = header.part > 1 ? name.replace(/\.\d+$/, '') : name;
  const next = join(dir, `${stem}.${header.part + 1}${ext}`);
  let problem: string | undefined;
  if (existsSync(next)) outlines([next], (text) => (problem = text));
  return problem;
}

/** What to add to a part's times to put them on the clock of the run's last part. */
export function shiftOf(part: Outline, run: Run): number {
  const [own, last] = [part.header.runStartMs, run.at(-1)!.header.runStartMs];
  return own === undefined || last === undefined ? 0 : last - own;
}

export const startOf = (run: Run): number => run[0].startMs + shiftOf(run[0], run);

function recordingsIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => name.endsWith('.mcap'))
      .map((name) => join(folder, name));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw new UsageError(fileProblem(folder, error));
  }
}

/** Oldest first. `skipped` is called for each file that cannot be read. */
export function runsIn(folder: string, skipped: (problem: string) => void): Run[] {
  return group(outlines(recordingsIn(folder), skipped)).sort((a, b) => startOf(a) - startOf(b));
}

/** A file of the run that was recorded last, wherever it went, or else of the newest in the folder. */
export function lastRun(folder: string): string {
  const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const isReadable = (path: string): boolean => outlines([path]).length > 0;
  if (isReadable(latestLink())) return realpathSync(latestLink());
  const files = recordingsIn(folder).map((path) => ({ path, atMs: changedAt(path) }));
  const newest = files.sort((a, b) => b.atMs - a.atMs).find(({ path }) => isReadable(path));
  if (!newest) throw new UsageError(`no run has been recorded yet; name a file (looked in ${folder})`);
  return newest.path;
}
