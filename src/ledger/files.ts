/** The ledger on disk. Nothing here blocks the event loop, so a slow disk holds up only these promises. */
import { constants } from 'node:fs';
import { type FileHandle, mkdir, open, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { codeOf } from '../base/errors.js';
import { ledgerFolder } from '../base/folders.js';
import { nodeOf, shortName } from './names.js';
import { decodeRecord, encodeRecord, type LedgerRecord, RECORD_BYTES } from './record.js';

export interface Page {
  readonly file: string;
  /** The kind of device, from the file's name. */
  readonly device: string;
  /** `undefined` if the file is damaged, or of a later version. */
  readonly record: LedgerRecord | undefined;
  readonly writtenWallMs: number;
}

export type ReadablePage = Page & { readonly record: LedgerRecord };

export function isReadable(page: Page): page is ReadablePage {
  return page.record !== undefined;
}

export function fileFor({ device, names }: Pick<LedgerRecord, 'device' | 'names'>): string {
  return join(ledgerFolder(), `${device}-${shortName(names[0] ?? '')}.json`);
}

async function readOnce(file: string): Promise<Page | undefined> {
  const page = { file, device: basename(file).split('-')[0]!, record: undefined, writtenWallMs: 0 };
  let handle: FileHandle | undefined;
  try {
    handle = await open(file, constants.O_RDONLY | constants.O_NONBLOCK);
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(RECORD_BYTES + 1));
    const record = bytesRead > RECORD_BYTES ? undefined : decodeRecord(buffer.subarray(0, bytesRead));
    if (record?.device !== page.device) return page;
    // After replugging, a link can lead to another port, and its old target to another device.
    const { address } = record;
    const target = isAbsolute(address) && (await nodeOf(address).catch(() => undefined));
    const names = target ? [address, target] : record.names;
    return { ...page, record: { ...record, names }, writtenWallMs: (await handle.stat()).mtimeMs };
  } catch (error) {
    return codeOf(error) === 'ENOENT' ? undefined : page;
  } finally {
    await handle?.close();
  }
}

/** Every file of the ledger. Throws if its folder exists and cannot be listed. */
export async function readLedger(): Promise<Page[]> {
  const folder = ledgerFolder();
  const names = await readdir(folder).catch((error: unknown) => {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return [];
    throw error;
  });
  const pages: Page[] = [];
  for (const name of names.filter((entry) => /^\w+-.*\.json$/.test(entry)).sort()) {
    const first = await readOnce(join(folder, name));
    // A read that crosses the owner's write can see half of each record.
    const page = first?.record ? first : await readOnce(join(folder, name));
    if (page) pages.push(page);
  }
  return pages;
}

let flushing = Promise.resolve();
/** By file, the handle of its latest write. It stays open until the next, for `writeAhead`. */
const handles = new Map<string, FileHandle | undefined>();

/** One flush at a time, so that a hung disk cannot take the threads that open serial ports. */
function flushLater(file: string, handle: FileHandle | undefined): void {
  const before = handles.get(file);
  handles.set(file, handle);
  flushing = flushing
    .then(() => handle?.datasync())
    .finally(() => before?.close())
    .catch(() => {});
}

/** Keeps a file that could not be read, where it no longer counts. */
export async function setAside({ file }: Page): Promise<void> {
  await rename(file, `${file}.unreadable`).catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
  });
}

async function create(file: string, bytes: Buffer, unreadable: Page | undefined): Promise<void> {
  const draft = `${file}.new`;
  await mkdir(dirname(file), { recursive: true, mode: 0o700 });
  await writeFile(draft, bytes, { mode: 0o600, flush: true });
  if (unreadable) await setAside(unreadable);
  await rename(draft, file);
}

async function rewrite(handle: FileHandle, bytes: Buffer): Promise<void> {
  const { bytesWritten } = await handle.write(bytes, 0, bytes.length, 0);
  if (bytesWritten < bytes.length) throw new Error('the disk took only part of a record');
}

/**
 * Writes a record without opening its file, which halves the wait, and tells whether it could.
 * `writeRecord` must follow: this flushes nothing, and does not notice a file that has been removed.
 */
export async function writeAhead(file: string, record: LedgerRecord): Promise<boolean> {
  const handle = handles.get(file);
  if (handle) await rewrite(handle, encodeRecord(record));
  return handle !== undefined;
}

/**
 * Resolves once the record would outlive this process; it reaches the medium a moment later.
 * It must include the debts of `earlier`, since the readable ones among those are removed.
 */
export async function writeRecord(record: LedgerRecord, earlier: readonly Page[] = []): Promise<void> {
  const [file, bytes] = [fileFor(record), encodeRecord(record)];
  const unreadable = earlier.find((page) => page.file === file && !page.record);
  const handle = unreadable
    ? undefined
    : await open(file, constants.O_WRONLY | constants.O_NONBLOCK).catch(() => undefined);
  await (handle ? rewrite(handle, bytes) : create(file, bytes, unreadable)).finally(() =>
    flushLater(file, handle),
  );
  for (const page of earlier) if (page.record && page.file !== file) await rm(page.file, { force: true });
}
