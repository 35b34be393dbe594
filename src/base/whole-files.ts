/** Makes files that appear whole or not at all. */
import { linkSync, lstatSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { codeOf } from './errors.js';
import { isRunning } from './processes.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
const DRAFTS = '.roverdeck-unfinished-';

/**
 * Makes a folder and its parents, and resolves with those that were new, innermost first.
 * Node's own recursive form never returns where a parent exists and takes no children, as in /proc.
 */
export async function makeFolder(folder: string, mode = 0o777): Promise<string[]> {
  const path = resolve(folder);
  const make = (): Promise<string[]> =>
    mkdir(path, mode).then(
      () => [path],
      (error: Error) => (codeOf(error) === 'EEXIST' ? [] : Promise.reject(error)),
    );
  try {
    return await make();
  } catch (error) {
    if (codeOf(error) !== 'ENOENT' || dirname(path) === path) throw error;
    const parents = await makeFolder(dirname(path), mode);
    return [...(await make()), ...parents];
  }
}

/** Moves a file without replacing another. */
function place(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch (error) {
    // FAT, as on a memory stick, has no links.
    if (lstatSync(to, { throwIfNoEntry: false })) throw error;
    renameSync(from, to);
  }
}

/** Removes what a process that was killed outright left in this folder. */
function sweep(folder: string): void {
  for (const name of readdirSync(folder)) {
    const pid = name.startsWith(DRAFTS) ? Number(name.slice(DRAFTS.length)) : NaN;
    if (pid > 0 && (pid === process.pid || !isRunning(pid)))
      rmSync(join(folder, name), { recursive: true, force: true });
  }
}

/**
 * Has `write` fill a hidden folder of drafts, and then moves them all into `folder`. On a failure or
 * a signal nothing is left, and the empty folders in `made` go too. A signal then ends the process.
 */
export async function writeWhole(
  folder: string,
  write: (drafts: string) => Promise<void>,
  made: readonly string[] = [],
): Promise<void> {
  const drafts = join(folder, `${DRAFTS}${process.pid}`);
  const placed: string[] = [];
  const finish = (failed: boolean): void => {
    try {
      rmSync(drafts, { recursive: true, force: true });
      for (const path of failed ? placed : []) rmSync(path);
      for (const path of failed ? made : []) rmdirSync(path);
    } catch {
      // The failure that led here is the one to report.
    }
    for (const signal of SIGNALS) process.off(signal, interrupt);
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    finish(true);
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    sweep(folder);
    mkdirSync(drafts);
    await write(drafts);
    for (const name of readdirSync(drafts)) {
      place(join(drafts, name), join(folder, name));
      placed.push(join(folder, name));
    }
  } catch (error) {
    finish(true);
    throw error;
  }
  finish(false);
}
