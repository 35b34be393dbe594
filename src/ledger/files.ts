/** The ledger on disk. Nothing here blocks the event loop, so a slow disk holds up only these promises. */
import { constants } from 'node:fs';
import { chmod, type FileHandle, mkdir, open, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { codeOf } from '../base/errors.js';
import { ledgerFolder } from '../base/folders.js';
import { within } from '../base/time.js';
import { nodeOf } from '../devices/identity.js';
import { claimNames } from './claim.js';
import { decodeRecord, encodeRecord, type LedgerRecord, RECORD_BYTES } from './record.js';
import { shortName } from './short-name.js';

/** Fewer than Node has threads, so that a hung disk leaves some to open serial ports. */
const READ_AT_ONCE = 2;
/** For each step of a read, so that a crowded folder is slow and no failure. */
const STEP_TIMEOUT_MS = 2000;

export interface LedgerFile {
  readonly path: string;
  /** The kind of device, from the file's name. */
  readonly device: string;
  /** `undefined` if the file is damaged, or of a later version. */
  readonly record: LedgerRecord | undefined;
  readonly writtenWallMs: number;
}

export type ReadableFile = LedgerFile & { readonly record: LedgerRecord };

export function isReadable(file: LedgerFile): file is ReadableFile {
  return file.record !== undefined;
}

export function fileFor(record: Pick<LedgerRecord, 'device' | 'names' | 'machine'>): string {
  return join(ledgerFolder(), `${record.device}-${shortName(claimNames(record)[0] ?? '')}.json`);
}

/** A link may lead to another port by now, or nowhere, and the port that it led to may be another device's. */
async function namesNow({ address, names }: LedgerRecord): Promise<readonly string[]> {
  if (!isAbsolute(address)) return names;
  return [...new Set([address, await nodeOf(address).catch(() => address)])];
}

async function readOnce(path: string): Promise<LedgerFile | undefined> {
  const file = { path, device: basename(path).split('-')[0]!, record: undefined, writtenWallMs: 0 };
  let handle: FileHandle | undefined;
  try {
    handle = await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(RECORD_BYTES + 1));
    const record = bytesRead > RECORD_BYTES ? undefined : decodeRecord(buffer.subarray(0, bytesRead));
    if (record?.device !== file.device) return file;
    const names = await namesNow(record);
    return { ...file, record: { ...record, names }, writtenWallMs: (await handle.stat()).mtimeMs };
  } catch (error) {
    return codeOf(error) === 'ENOENT' ? undefined : file;
  } finally {
    await handle?.close();
  }
}

export async function readFile(path: string): Promise<LedgerFile | undefined> {
  const first = await readOnce(path);
  // A read that crosses the owner's write can see half of each record.
  return first?.record ? first : readOnce(path);
}

async function inTime<T>(step: Promise<T[]>): Promise<T[]> {
  const result = await within(STEP_TIMEOUT_MS, step);
  if (!result) throw new Error('the disk does not answer');
  return result;
}

/** Every file of the ledger, or those of some kinds. Throws if its folder cannot be listed, or the disk hangs. */
export async function readLedger(kinds?: readonly string[]): Promise<LedgerFile[]> {
  const folder = ledgerFolder();
  const names = await inTime(readdir(folder)).catch((error: unknown) => {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return [];
    throw error;
  });
  const paths = names
    .filter((name) => /^\w+-.*\.json$/.test(name) && (kinds?.includes(name.split('-')[0]!) ?? true))
    .sort()
    .map((name) => join(folder, name));
  const files: (LedgerFile | undefined)[] = [];
  while (paths.length > 0)
    files.push(...(await inTime(Promise.all(paths.splice(0, READ_AT_ONCE).map(readFile)))));
  return files.filter((file) => file !== undefined);
}

/** An earlier release may have made the folders under a generous umask. Whoever can write there can remove a latch. */
export async function makePrivate(): Promise<void> {
  const folder = ledgerFolder();
  for (const path of [dirname(folder), folder]) {
    const stats = await stat(path).catch(() => undefined);
    if (stats?.isDirectory() && stats.mode & 0o022) await chmod(path, 0o700).catch(() => {});
  }
}

let flushing = Promise.resolve();

/** One flush at a time, so that a hung disk cannot take the threads that open serial ports. */
function flushLater(handle: FileHandle): void {
  flushing = flushing
    .then(() => handle.datasync())
    .finally(() => handle.close())
    .catch(() => {});
}

/** Keeps a file that could not be read, where it no longer counts. */
export async function setAside({ path }: LedgerFile): Promise<void> {
  await rename(path, `${path}.unreadable`).catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
  });
}

async function create(path: string, bytes: Buffer, unreadable: LedgerFile | undefined): Promise<void> {
  const draft = `${path}.new`;
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  await writeFile(draft, bytes, { mode: 0o600, flush: true });
  if (unreadable) await setAside(unreadable);
  await rename(draft, path);
}

async function rewrite(handle: FileHandle, bytes: Buffer): Promise<void> {
  const { bytesWritten } = await handle.write(bytes, 0, bytes.length, 0);
  if (bytesWritten < bytes.length) throw new Error('the disk took only part of a record');
}

/**
 * Resolves once the record would outlive this process; it reaches the medium a moment later.
 * It must include the debts of `earlier`, since the readable ones among those are removed.
 */
export async function writeRecord(record: LedgerRecord, earlier: readonly LedgerFile[] = []): Promise<void> {
  const [path, bytes] = [fileFor(record), encodeRecord(record)];
  const unreadable = earlier.find((file) => file.path === path && !file.record);
  const handle = unreadable
    ? undefined
    : await open(path, constants.O_WRONLY | constants.O_NONBLOCK).catch(() => undefined);
  if (handle) await rewrite(handle, bytes).finally(() => flushLater(handle));
  else await create(path, bytes, unreadable);
  for (const file of earlier) if (file.record && file.path !== path) await rm(file.path, { force: true });
}
