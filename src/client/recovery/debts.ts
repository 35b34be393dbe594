/** What the ledger holds that no running controller answers for, as `status`, `doctor` and `estop` need it. */
import { readFileSync } from 'node:fs';
import { fileProblem } from '../../base/errors.js';
import { ledgerFolder } from '../../base/folders.js';
import { within } from '../../base/time.js';
import { titleOf } from '../../devices/index.js';
import { hasController } from '../../ledger/device-debt.js';
import { type LedgerFile, readLedger } from '../../ledger/files.js';
import { type LedgerRecord, owesStop } from '../../ledger/record.js';
import { localTime } from '../wording.js';

const READ_TIMEOUT_MS = 1000;

export interface DebtLine {
  readonly kind: 'owed' | 'latched' | 'unreadable';
  readonly text: string;
}

/** Throws if the ledger cannot be read in time. */
export async function ledgerFiles(): Promise<LedgerFile[]> {
  const files = await within(READ_TIMEOUT_MS, readLedger());
  if (!files) throw new Error('the disk does not answer');
  return files;
}

/** The wanted files whose device has no controller. Throws as `ledgerPages` does. */
export async function unattended(wanted: (file: LedgerFile) => boolean): Promise<LedgerFile[]> {
  const files = await ledgerFiles();
  const found: LedgerFile[] = [];
  for (const file of files.filter(wanted))
    if (!file.record || !(await hasController(file.record))) found.push(file);
  return found;
}

function hasGuardian({ owner: { pid, role } }: LedgerRecord): boolean {
  try {
    return role === 'guardian' && readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('guardian.js');
  } catch {
    return false;
  }
}

function linesOf({ path, device, record }: LedgerFile): DebtLine[] {
  if (!record) {
    const text = `${path} is damaged, or from a newer roverdeck; every ${titleOf(device)} counts as e-stopped until a console clears it`;
    return [{ kind: 'unreadable', text }];
  }
  const { address, going, owed, latch, owner } = record;
  const name = `${titleOf(device)} at ${address}`;
  const stop = `${owed === 'estop' ? 'an e-stop' : 'a stop'} is owed, NOT DELIVERED${going.length > 0 ? ` (${going.join(', ')})` : ''}`;
  const payer = hasGuardian(record) ? `guardian ${owner.pid} keeps trying` : 'send it with "roverdeck pay"';
  const lines: DebtLine[] = owesStop(record) ? [{ kind: 'owed', text: `${name}: ${stop}; ${payer}` }] : [];
  if (!latch) return lines;
  const text = `${name}: E-STOP latched since ${localTime(latch.wallMs)} (${latch.cause}); clear it at a console`;
  return [...lines, { kind: 'latched', text }];
}

export async function debtLines(): Promise<DebtLine[]> {
  try {
    const files = await unattended(({ record }) => !record || owesStop(record) || record.latch !== null);
    return files.flatMap(linesOf);
  } catch (error) {
    return [{ kind: 'unreadable', text: `the ledger cannot be read: ${fileProblem(ledgerFolder(), error)}` }];
  }
}
