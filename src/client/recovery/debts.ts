/** What the ledger holds that no running controller answers for, as `status`, `doctor` and `estop` need it. */
import { readFileSync } from 'node:fs';
import { fileProblem } from '../../base/errors.js';
import { ledgerFolder } from '../../base/folders.js';
import { placeOf, titleOf } from '../../devices/index.js';
import { entryOf, hasController } from '../../ledger/device-debt.js';
import { type LedgerFile, readLedger } from '../../ledger/files.js';
import { causesOf, type LedgerRecord, owesStop } from '../../ledger/record.js';
import { localTime } from '../wording.js';

export interface DebtLine {
  readonly kind: 'owed' | 'latched' | 'unreadable';
  readonly text: string;
}

/** The wanted files whose device has no controller. Throws if the ledger cannot be read. */
export async function unattended(wanted: (file: LedgerFile) => boolean): Promise<LedgerFile[]> {
  const files = await readLedger();
  const found: LedgerFile[] = [];
  for (const file of files.filter(wanted))
    if (!file.record || !(await hasController(file.record))) found.push(file);
  return found;
}

export function hasGuardian({ owner: { pid, role } }: LedgerRecord): boolean {
  try {
    return role === 'guardian' && readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('guardian.js');
  } catch {
    return false;
  }
}

export function nameAndPlace(record: LedgerRecord): string {
  const entry = entryOf(record);
  return `${titleOf(entry.id)} at ${placeOf(entry)}`;
}

/** Who will send an owed stop. `attended` is whether the record's controller still runs. */
export function payerOf(record: LedgerRecord, attended = false): string {
  const { role, pid } = record.owner;
  return attended || hasGuardian(record) ? `${role} ${pid} keeps trying` : 'send it with "roverdeck pay"';
}

/** A line for the owed stop, and one for the latch. */
function debtTexts(record: LedgerRecord): DebtLine[] {
  const { going, owed, latch } = record;
  const name = nameAndPlace(record);
  const stop = `${owed === 'estop' ? 'an e-stop' : 'a stop'} is owed, NOT DELIVERED${going.length > 0 ? ` (${going.join(', ')})` : ''}`;
  const lines: DebtLine[] = owesStop(record)
    ? [{ kind: 'owed', text: `${name}: ${stop}; ${payerOf(record)}` }]
    : [];
  if (!latch) return lines;
  const causes = causesOf(latch)
    .map(({ cause }) => cause)
    .join('; ');
  const text = `${name}: E-STOP latched since ${localTime(latch.wallMs)} (${causes}); clear it at a console`;
  return [...lines, { kind: 'latched', text }];
}

function linesOf({ path, device, record }: LedgerFile): DebtLine[] {
  if (record) return debtTexts(record);
  const text = `${path} is damaged, or from a newer roverdeck; every ${titleOf(device)} counts as e-stopped until a console clears it`;
  return [{ kind: 'unreadable', text }];
}

export async function debtLines(): Promise<DebtLine[]> {
  try {
    const files = await unattended(({ record }) => !record || owesStop(record) || record.latch !== null);
    return files.flatMap(linesOf);
  } catch (error) {
    return [{ kind: 'unreadable', text: `the ledger cannot be read: ${fileProblem(ledgerFolder(), error)}` }];
  }
}
