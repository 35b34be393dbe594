/** Names recordings, and keeps their folder within its size. */
import { type FileHandle, mkdir, open, readdir, rm, stat } from 'node:fs/promises';
import { join, parse, resolve } from 'node:path';
import { codeOf } from '../base/errors.js';

export const MB = 1_000_000;
const OWN_NAME = /^roverdeck-\d{8}T\d{6}Z-(\d+)(?:\.\d+)?\.mcap$/;

export interface Destination {
  readonly first: string;
  /** Creates the file for this part of the run. It never opens one that exists. */
  create(
    part: number,
  ): Promise<{ path: string; handle: Pick<FileHandle, 'appendFile' | 'datasync' | 'close'> }>;
}

export function namedFile(first: string): Destination {
  const { dir, name, ext } = parse(resolve(first));
  return {
    first,
    async create(part) {
      for (let number = part; ; number++) {
        const path = join(dir, number === 1 ? `${name}${ext}` : `${name}.${number}${ext}`);
        try {
          return { path, handle: await open(path, 'wx') };
        } catch (error) {
          if (part === 1 || codeOf(error) !== 'EEXIST') throw error;
        }
      }
    },
  };
}

function isOtherRun(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Deletes the oldest recordings until `keepBytes` remain. It spares other names, and files being written. */
export async function prune(folder: string, keepBytes: number): Promise<void> {
  const files: { path: string; size: number; mtimeMs: number; pid: number }[] = [];
  for (const name of await readdir(folder)) {
    const pid = OWN_NAME.exec(name)?.[1];
    const stats = pid && (await stat(join(folder, name)).catch(() => undefined));
    if (stats && stats.isFile())
      files.push({ path: join(folder, name), size: stats.size, mtimeMs: stats.mtimeMs, pid: Number(pid) });
  }
  let total = files.reduce((sum, { size }) => sum + size, 0);
  for (const { path, size, mtimeMs, pid } of files.sort((a, b) => a.mtimeMs - b.mtimeMs)) {
    if (total <= keepBytes) return;
    if (Date.now() - mtimeMs < 10_000 && isOtherRun(pid)) continue;
    await rm(path, { force: true });
    total -= size;
  }
}

/** Before each new file, makes room for the whole of it. */
export function managedFolder(folder: string, maxFileBytes: number, maxFolderBytes: number): Destination {
  const stamp = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  const files = namedFile(join(folder, `roverdeck-${stamp}-${process.pid}.mcap`));
  return {
    first: files.first,
    async create(part) {
      await mkdir(folder, { recursive: true });
      await prune(folder, maxFolderBytes - maxFileBytes);
      return files.create(part);
    },
  };
}
