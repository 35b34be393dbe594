/** The ledger's stored format, version 1: one record for each real device. */
import type { BootTime } from '../base/boot-clock.js';
import type { RigEntry } from '../devices/status.js';
import type { StopKind } from '../safety/owed-stop.js';

/** One page of the disk, so that a record is replaced in a single write and needs no new space. */
export const RECORD_BYTES = 4096;
const MAX_WALL_MS = 1e14;

export interface Latch {
  readonly cause: string;
  readonly wallMs: number;
}

/** What must outlive the process that has a device. */
export interface Debt {
  /** The parts that were set going and have not been stopped since. */
  readonly going: readonly string[];
  /** A stop that was issued and has not arrived. */
  readonly owed: StopKind | null;
  readonly latch: Latch | null;
}

export interface LedgerRecord extends Debt {
  readonly version: 1;
  /** The kind. */
  readonly device: string;
  readonly address: string;
  /** Every name that the address was known to have. */
  readonly names: readonly string[];
  readonly settings: RigEntry['settings'];
  /** The last process to answer for the device. It may have ended. */
  readonly owner: { readonly pid: number; readonly role: 'controller' | 'guardian' };
  /** Release 0.1.0 writes none of the fields from here on, and ignores them. Its devices are named after their kind. */
  readonly name?: string;
  /** What its owner claimed beside the address. See `Identity`. */
  readonly machine?: string;
  readonly writtenAt?: BootTime;
}

export const NO_DEBT: Debt = { going: [], owed: null, latch: null };

export function owesStop({ going, owed }: Debt): boolean {
  return going.length > 0 || owed !== null;
}

/** All that any of them owes. The first latch stands. */
export function sumOf(debts: readonly Debt[]): Debt {
  return {
    going: [...new Set(debts.flatMap(({ going }) => going))],
    owed: (['estop', 'safe'] as const).find((kind) => debts.some(({ owed }) => owed === kind)) ?? null,
    latch: debts.find(({ latch }) => latch)?.latch ?? null,
  };
}

export function encodeRecord(record: LedgerRecord): Buffer {
  const text = JSON.stringify(record);
  if (Buffer.byteLength(text) >= RECORD_BYTES) throw new Error(`a record is over ${RECORD_BYTES} bytes`);
  const bytes = Buffer.alloc(RECORD_BYTES, ' ');
  bytes.write(text);
  bytes.write('\n', RECORD_BYTES - 1);
  return bytes;
}

const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;
const isText = (value: unknown): value is string => typeof value === 'string';
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isLatch = (value: unknown): boolean =>
  isTable(value) &&
  isText(value['cause']) &&
  typeof value['wallMs'] === 'number' &&
  Math.abs(value['wallMs']) <= MAX_WALL_MS;

/** Checked by hand, because the guardian reads records and loads no schema library. */
function isRecord(value: unknown): value is LedgerRecord {
  if (!isTable(value)) return false;
  const { version, device, address, names, settings, owner, going, owed, latch } = value;
  const { name = '', machine = '', writtenAt = { boot: '', uptimeS: 0 } } = value;
  return (
    version === 1 &&
    isText(device) &&
    isText(address) &&
    isTexts(names) &&
    isTable(settings) &&
    settings['address'] === address &&
    isTable(owner) &&
    Number.isInteger(owner['pid']) &&
    (owner['role'] === 'controller' || owner['role'] === 'guardian') &&
    isTexts(going) &&
    (owed === null || owed === 'safe' || owed === 'estop') &&
    (latch === null || isLatch(latch)) &&
    isText(name) &&
    isText(machine) &&
    isTable(writtenAt) &&
    isText(writtenAt['boot']) &&
    typeof writtenAt['uptimeS'] === 'number'
  );
}

/** `undefined` for a record that is damaged, or of a later version. */
export function decodeRecord(bytes: Buffer): LedgerRecord | undefined {
  try {
    const value: unknown = JSON.parse(String(bytes));
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
