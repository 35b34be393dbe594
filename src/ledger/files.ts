/** The ledger on disk. Nothing here blocks the event loop, so a slow disk holds up only these promises. */
import { constants } from 'node:fs';
import { type FileHandle, mkdir, open, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { codeOf } from '../base/errors.js';
import { ledgerFolder } from '../base/folders.js';
import { nodeOf, shortName } from './names.js';
import { decodeRecord, encodeRecord, type LedgerRecord, RECORD_BYTES } from './record.js';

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

export function fileFor({ device, names }: Pick<LedgerRecord, 'device' | 'names'>): string {
  return join(ledgerFolder(), `${device}-${shortName(names[0] ?? '')}.json`);
}

async function readOnce(path: string): Promise<LedgerFile | undefined> {
  const file = { path, device: basename(path).split('-')[0]!, record: undefined, writtenWallMs: 0 };
  let handle: FileHandle | undefined;
  try {
    handle = await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(RECORD_BYTES + 1));
    const record = bytesRead > RECORD_BYTES ? undefined : decodeRecord(buffer.subarray(0, bytesRead));
    if (record?.device !== file.device) return file;
    // After replugging, a link can lead to another port, and its old target to another device.
    const { address } = record;
    const target = isAbsolute(address) && (await nodeOf(address).catch(() => undefined));
    const names = target ? [address, target] : record.names;
    return { ...file, record: { ...record, names }, writtenWallMs: (await handle.stat()).mtimeMs };
  } catch (error) {
    return codeOf(error) === 'ENOENT' ? undefined : file;
  } finally {
    await handle?.close();
  }
}

/** Every file of the ledger. Throws if its folder exists and cannot be listed. */
export async function readLedger(): Promise<LedgerFile[]> {
  const folder = ledgerFolder();
  const names = await readdir(folder).catch((error: unknown) => {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return [];
    throw error;
  });
  const files: LedgerFile[] = [];
  for (const name of names.filter((entry) => /^\w+-.*\.json$/.test(entry)).sort()) {
    const first = await readOnce(join(folder, name));
    // A read that crosses the owner's write can see half of each record.
    const file = first?.record ? first : await readOnce(join(folder, name));
    if (file) files.push(file);
  }
  return files;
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
