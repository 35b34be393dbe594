/** A device with its debt, and how one is read from the ledger's files and turned into a record. */
import { rm } from 'node:fs/promises';
import { basename, isAbsolute } from 'node:path';
import { isRunning } from '../base/processes.js';
import type { RigEntry } from '../devices/status.js';
import { claim } from './claim.js';
import { isReadable, type LedgerFile } from './files.js';
import { overlap } from './names.js';
import { type Debt, type LedgerRecord, owesStop, sumOf } from './record.js';

const KEEP_IDLE_MS = 24 * 3600 * 1000;

export interface DeviceDebt {
  readonly entry: RigEntry;
  readonly debt: Debt;
  /** The ledger holds this debt, or need not: a simulator's is never written. */
  readonly saved: boolean;
}

/** The files that bear on a device. One that cannot be read may be any device's of its kind. */
export function filesOf(files: readonly LedgerFile[], id: string, names: readonly string[]): LedgerFile[] {
  return files.filter(({ device, record }) => device === id && (!record || overlap(record.names, names)));
}

/** What counts in place of a record that cannot be read. */
export function unknownDebt(cause: string): Debt {
  return { going: [], owed: 'estop', latch: { cause, wallMs: Date.now() } };
}

export function debtIn(files: readonly LedgerFile[]): Debt {
  const unreadable = (path: string): Debt =>
    unknownDebt(`the ledger is damaged, or from a newer roverdeck (${basename(path)})`);
  return sumOf(files.map(({ path, record }) => record ?? unreadable(path)));
}

/** The entry as a process with another working folder needs it. */
export function withFullPath(entry: RigEntry, [given]: readonly string[]): RigEntry {
  return given && isAbsolute(given) ? { ...entry, settings: { ...entry.settings, address: given } } : entry;
}

export function recordOf(
  entry: RigEntry,
  names: readonly string[],
  { going, owed, latch }: Debt,
  role: LedgerRecord['owner']['role'],
): LedgerRecord {
  const { id: device, settings } = withFullPath(entry, names);
  const owner = { pid: process.pid, role };
  return { version: 1, device, address: settings.address, names, owner, going, owed, latch, settings };
}

export function entryOf({ device, settings }: LedgerRecord): RigEntry {
  return { id: device, simulated: false, settings };
}

/** Whether a running controller answers for the record's device. Its pid may be another process's by now. */
export async function hasController({ owner, names }: LedgerRecord): Promise<boolean> {
  if (owner.role !== 'controller') return false;
  if (process.platform !== 'linux') return isRunning(owner.pid);
  const release = await claim(names, 0);
  release?.();
  return !release;
}

/** Removes the records that have held nothing for a day. */
export async function prune(files: readonly LedgerFile[]): Promise<void> {
  for (const { path, record, writtenWallMs } of files.filter(isReadable)) {
    if (owesStop(record) || record.latch || Date.now() - writtenWallMs < KEEP_IDLE_MS) continue;
    const release = await claim(record.names, 0);
    if (release) await rm(path, { force: true }).finally(release);
  }
}
