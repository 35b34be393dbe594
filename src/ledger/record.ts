/** The ledger's stored format, version 1: one record for each real device. */
import type { BootTime } from '../base/boot-clock.js';
import type { RigEntry } from '../devices/status.js';
import { KEPT_CAUSES } from '../safety/latch.js';
import type { StopKind } from '../safety/owed-stop.js';

/** One page of the disk, so that a record is replaced in a single write and needs no new space. */
export const RECORD_BYTES = 4096;
const MAX_WALL_MS = 1e14;
/** The room in a record for an e-stop's causes after the first. */
const LATER_CAUSES_BYTES = 1024;

interface LatchCause {
  readonly cause: string;
  readonly wallMs: number;
}

export interface Latch extends LatchCause {
  /** The causes that came while it was latched. Releases that know only the first pass over this. */
  readonly later?: readonly LatchCause[];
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

export function causesOf({ cause, wallMs, later = [] }: Latch): LatchCause[] {
  return [{ cause, wallMs }, ...later];
}

/** One latch with the causes of all: the first, and as many of the newest as there is room for. */
export function joinLatches(latches: readonly (Latch | null)[]): Latch | null {
  const byText = new Map<string, LatchCause>();
  for (const each of latches.flatMap((latch) => (latch ? causesOf(latch) : [])))
    if (!byText.has(each.cause)) byText.set(each.cause, each);
  const [first, ...others] = byText.values();
  const later = others.slice(-KEPT_CAUSES);
  while (Buffer.byteLength(JSON.stringify(later)) > LATER_CAUSES_BYTES) later.shift();
  return first ? { ...first, ...(later.length > 0 && { later }) } : null;
}

/** All that any of them owes. */
export function sumOf(debts: readonly Debt[]): Debt {
  return {
    going: [...new Set(debts.flatMap(({ going }) => going))],
    owed: (['estop', 'safe'] as const).find((kind) => debts.some(({ owed }) => owed === kind)) ?? null,
    latch: joinLatches(debts.map(({ latch }) => latch)),
  };
}

export function encodeRecord(record: LedgerRecord): Buffer {
  const text = JSON.stringify(record);
  if (Buffer.byteLength(text) >= RECORD_BYTES) {
    // A board's profile takes room, and the stop matters more than an e-stop's later causes.
    const { latch } = record;
    if (!latch?.later?.length) throw new Error(`a record is over ${RECORD_BYTES} bytes`);
    return encodeRecord({ ...record, latch: { ...latch, later: latch.later.slice(1) } });
  }
  const bytes = Buffer.alloc(RECORD_BYTES, ' ');
  bytes.write(text);
  bytes.write('\n', RECORD_BYTES - 1);
  return bytes;
}

const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;
const isText = (value: unknown): value is string => typeof value === 'string';
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isCause = (value: unknown): value is Record<string, unknown> =>
  isTable(value) &&
  isText(value['cause']) &&
  typeof value['wallMs'] === 'number' &&
  Math.abs(value['wallMs']) <= MAX_WALL_MS;
const isCauses = (value: unknown): boolean => Array.isArray(value) && value.every(isCause);
const isLatch = (value: unknown): boolean =>
  isCause(value) && (!('later' in value) || isCauses(value['later']));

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
