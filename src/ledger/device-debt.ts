/** A device with its debt, and how one is read from the ledger's files and turned into a record. */
import { rm } from 'node:fs/promises';
import { basename, isAbsolute } from 'node:path';
import { bootTime, msSince } from '../base/boot-clock.js';
import { isRunning } from '../base/processes.js';
import type { Wiring } from '../devices/device.js';
import { type Identity, machineOf, sameAddress } from '../devices/identity.js';
import type { RigEntry } from '../devices/status.js';
import { claim, claimNames } from './claim.js';
import { isReadable, type LedgerFile, readFile } from './files.js';
import { type Debt, type LedgerRecord, owesStop, sumOf } from './record.js';

const KEEP_IDLE_MS = 24 * 3600 * 1000;
const MAX_IDLE_FILES = 256;

export interface DeviceDebt {
  readonly entry: RigEntry;
  readonly debt: Debt;
  /** The ledger holds this debt, or need not: a simulator's is never written. */
  readonly saved: boolean;
}

function isOf(record: LedgerRecord, wiring: Wiring, identity: Identity): boolean {
  try {
    return sameAddress(record, identity) && machineOf(wiring, record.settings) === identity.machine;
  } catch {
    // Settings that choose no machine may mean any at that address.
    return true;
  }
}

/** The files that bear on a device. One that cannot be read may be any device's of its kind. */
export function filesOf(files: readonly LedgerFile[], wiring: Wiring, identity: Identity): LedgerFile[] {
  return files.filter(
    ({ device, record }) => device === wiring.kind && (!record || isOf(record, wiring, identity)),
  );
}

/** The time since a file was written. The date may have been set since, so the shorter of two measures counts. */
export function ageMs({ record, writtenWallMs }: LedgerFile): number {
  const sinceMs = record?.writtenAt && msSince(record.writtenAt);
  return Math.min(sinceMs ?? Infinity, Math.abs(Date.now() - writtenWallMs));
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
  { names, machine }: Identity,
  { going, owed, latch }: Debt,
  role: LedgerRecord['owner']['role'],
): LedgerRecord {
  const { id: name, kind: device = name, settings } = withFullPath(entry, names);
  const owner = { pid: process.pid, role };
  const { address } = settings;
  return {
    version: 1,
    device,
    address,
    names,
    owner,
    going,
    owed,
    latch,
    settings,
    name,
    machine,
    writtenAt: bootTime(),
  };
}

export function entryOf({ device: kind, name = kind, settings }: LedgerRecord): RigEntry {
  return { id: name, kind, simulated: false, settings };
}

/** Whether a running controller answers for the record's device. Its pid may be another process's by now. */
export async function hasController(record: LedgerRecord): Promise<boolean> {
  const { owner } = record;
  if (owner.role !== 'controller') return false;
  if (process.platform !== 'linux') return isRunning(owner.pid);
  const release = await claim(claimNames(record), 0);
  release?.();
  return !release;
}

/** Removes the records that have held nothing for a day, and the oldest such ones beyond the limit. */
export async function prune(files: readonly LedgerFile[]): Promise<void> {
  const idle = files
    .filter(isReadable)
    .filter(({ record }) => !owesStop(record) && !record.latch)
    .map((file) => ({ ...file, idleMs: ageMs(file) }))
    .sort((a, b) => a.idleMs - b.idleMs);
  for (const [index, { path, record, idleMs }] of idle.entries()) {
    if (index < MAX_IDLE_FILES && idleMs < KEEP_IDLE_MS) continue;
    const release = await claim(claimNames(record), 0);
    // Its owner may have written a debt and ended since the file was read.
    const now = release && (await readFile(path))?.record;
    if (now && !owesStop(now) && !now.latch) await rm(path, { force: true }).catch(() => {});
    release?.();
  }
}
