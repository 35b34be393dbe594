/** Names recordings, and keeps their folder within its size. */
import { chmod, open, readdir, rm, stat, statfs, symlink } from 'node:fs/promises';
import { dirname, join, parse, resolve } from 'node:path';
import { codeOf } from '../base/errors.js';
import { defaultRecordingFolder } from '../base/folders.js';
import { isRunning } from '../base/processes.js';
import { makeFolder } from '../base/whole-files.js';
import type { Settings } from '../config/schema.js';

export const MB = 1_000_000;
/** A recording holds addresses and all that was sent, so only its owner may read or change it. */
export const FILE_MODE = 0o600;
const FOLDER_MODE = 0o700;
/** The name of a recording that roverdeck named itself. The group is the controller's process id. */
export const OWN_NAME = /^roverdeck-\d{8}T\d{6}Z-(\d+)(?:\.\d+)?\.mcap$/;

export interface OpenFile {
  readonly path: string;
  append(bytes: Uint8Array): Promise<void>;
  sync(): Promise<void>;
  /** False once it has been deleted. */
  exists(): Promise<boolean>;
  close(): Promise<void>;
  /** Closes and deletes it. */
  discard(): Promise<void>;
}

export interface Destination {
  /** The file or folder to name in a warning. */
  readonly place: string;
  /** Creates the file for this part of the run. It never opens one that exists. */
  create(part: number, runStartMs: number): Promise<OpenFile>;
  freeBytes(): Promise<number>;
  /** Makes this the file that `replay` opens by default. */
  noteLatest(path: string): Promise<void>;
}

export function folderOf({ recording }: Settings): string {
  return recording.folder ?? defaultRecordingFolder();
}

/** A link to the file written last. Dates cannot tell which that is, on a computer that boots in 1970. */
export function latestLink(): string {
  return join(dirname(defaultRecordingFolder()), 'last-run');
}

async function noteLatest(path: string): Promise<void> {
  try {
    await makeFolder(dirname(latestLink()), FOLDER_MODE);
    // An earlier release may have made this folder, which also holds the default recordings, open to others.
    await chmod(dirname(latestLink()), FOLDER_MODE).catch(() => {});
    await rm(latestLink(), { force: true });
    await symlink(path, latestLink());
  } catch {
    // Without the link, `replay` takes the newest file in the folder.
  }
}

export async function existing(paths: readonly string[]): Promise<string[]> {
  const found = await Promise.all(paths.map((path) => stat(path).catch(() => undefined)));
  return paths.filter((_, index) => found[index]);
}

/** Infinity if the file system does not report its free space, or the folder does not exist yet. */
async function freeBytesIn(folder: string): Promise<number> {
  const space = await statfs(folder).catch(() => undefined);
  return space?.blocks ? space.bavail * space.bsize : Infinity;
}

async function createFile(path: string): Promise<OpenFile> {
  const handle = await open(path, 'wx', FILE_MODE).catch(async (error: unknown) => {
    // /proc, and some other read-only places, refuse a new file with ENOENT.
    const folderExists = (await existing([dirname(path)])).length > 0;
    throw codeOf(error) === 'ENOENT' && folderExists
      ? Object.assign(error as Error, { code: 'EROFS' })
      : error;
  });
  return {
    path,
    async append(bytes) {
      for (let at = 0; at < bytes.length;) at += (await handle.write(bytes, at)).bytesWritten;
    },
    sync: () => handle.datasync(),
    exists: async () => (await handle.stat()).nlink > 0,
    close: () => handle.close(),
    discard: () => handle.close().finally(() => rm(path, { force: true })),
  };
}

function createPart(first: string, part: number): Promise<OpenFile> {
  const { dir, name, ext } = parse(resolve(first));
  if (part === 1) return createFile(resolve(first));
  return createFirstFree((tries) => join(dir, `${name}.${part + tries}${ext}`));
}

export function namedFile(first: string): Destination {
  return {
    place: first,
    create: (part) => createPart(first, part),
    freeBytes: () => freeBytesIn(dirname(first)),
    noteLatest,
  };
}

/** Creates the first of `pathOf(0)`, `pathOf(1)` and so on that does not exist. */
async function createFirstFree(pathOf: (tries: number) => string): Promise<OpenFile> {
  for (let tries = 0; ; tries++) {
    try {
      return await createFile(pathOf(tries));
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
  }
}

/** For a later run of a controller that was told to record to `run.mcap`: `run-2.mcap`, `run-3.mcap` and so on. */
export function besideFile(named: string): Destination {
  const { dir, name, ext } = parse(resolve(named));
  let first: string | undefined;
  return {
    ...namedFile(named),
    async create(part) {
      if (first !== undefined) return createPart(first, part);
      const file = await createFirstFree((tries) => join(dir, `${name}-${tries + 2}${ext}`));
      first = file.path;
      return file;
    },
  };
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
    if (Date.now() - mtimeMs < 10_000 && pid !== process.pid && isRunning(pid)) continue;
    await rm(path, { force: true });
    total -= size;
  }
}

/** Before each new file, makes room for the whole of it. */
export function managedFolder(folder: string, maxFileBytes: number, maxFolderBytes: number): Destination {
  return {
    place: folder,
    async create(part, runStartMs) {
      await makeFolder(folder, FOLDER_MODE);
      await prune(folder, maxFolderBytes - maxFileBytes);
      const pathAt = (laterS: number): string => {
        const stamp = new Date(runStartMs + laterS * 1000).toISOString().replace(/[-:]|\.\d+/g, '');
        return resolve(folder, `roverdeck-${stamp}-${process.pid}.mcap`);
      };
      // Of two runs that begin in one second, the later takes the name of the next second.
      return part === 1 ? createFirstFree(pathAt) : createPart(pathAt(0), part);
    },
    freeBytes: () => freeBytesIn(folder),
    noteLatest,
  };
}
