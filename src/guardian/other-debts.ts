/**
 * What the ledger holds for other devices of a controller's kinds. An adapter that was replugged comes back under
 * another name, and a robot may listen on two topics, so such a device may be the very machine that is to be driven.
 */
import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { printable } from '../base/text.js';
import { hasGuardian, nameAndPlace, payerOf } from '../client/recovery/debts.js';
import { sendOwed } from '../client/recovery/rescue.js';
import { sameAddress } from '../devices/identity.js';
import { filesOf, hasController } from '../ledger/device-debt.js';
import { isReadable, readLedger } from '../ledger/files.js';
import type { Identified } from '../ledger/ledger.js';
import { type LedgerRecord, owesStop } from '../ledger/record.js';

const LOOK_EVERY_MS = 2000;
const MAX_LINES = 4;

interface OtherDebt {
  readonly record: LedgerRecord;
  /** Its own controller still runs. */
  readonly attended: boolean;
  /** It is another machine at one of our network addresses. */
  readonly nextDoor: boolean;
}

async function otherDebts(devices: readonly Identified[]): Promise<OtherDebt[]> {
  const files = await readLedger(devices.map(({ wiring }) => wiring.kind));
  const own = devices.flatMap(({ wiring, identity }) => filesOf(files, wiring, identity));
  const found: OtherDebt[] = [];
  for (const { record } of files.filter((file) => !own.includes(file)).filter(isReadable)) {
    if (!owesStop(record) && !record.latch) continue;
    const absent = isAbsolute(record.address) && !existsSync(record.address);
    const nextDoor = devices.some(({ wiring, identity }) => !wiring.serial && sameAddress(record, identity));
    const attended = await hasController(record);
    // A controller answers for a device that is there. Without one, a latch matters where this may be its machine.
    if (absent || (!attended && (nextDoor || owesStop(record)))) found.push({ record, attended, nextDoor });
  }
  return found;
}

/** The address comes late, since it is long and a narrow screen cuts the end. */
function warningOf({ record, attended }: OtherDebt): string {
  const device = `${nameAndPlace(record)}, which may be this machine`;
  if (!owesStop(record)) return `E-STOP is latched on ${device}`;
  const stop = record.owed === 'estop' ? 'An e-stop' : 'A stop';
  return `${stop} is owed, NOT DELIVERED, to ${device}; ${payerOf(record, attended)}`;
}

function warnings(debts: readonly OtherDebt[]): string[] {
  const lines = debts
    .toSorted((a, b) => Number(owesStop(b.record)) - Number(owesStop(a.record)))
    .map((debt) => printable(warningOf(debt)));
  const more = lines.splice(MAX_LINES).length;
  return more > 0 ? [...lines, `"roverdeck status" lists ${more} more like these.`] : lines;
}

/** Resolves after the first look. A stop that is owed to another machine at one of our addresses is sent too. */
export async function watchOtherDebts(
  all: readonly Identified[],
  show: (lines: string[]) => void,
): Promise<void> {
  const devices = all.filter(({ entry }) => !entry.simulated);
  if (devices.length === 0) return;
  const look = async (): Promise<OtherDebt[]> => {
    // The ledger's own warning tells of a folder that cannot be read.
    const debts = await otherDebts(devices).catch(() => []);
    show(warnings(debts));
    setTimeout(() => void look(), LOOK_EVERY_MS).unref();
    return debts;
  };
  const nextDoor = (await look()).filter((debt) => debt.nextDoor).map(({ record }) => record);
  void sendOwed(nextDoor.filter((record) => owesStop(record) && !hasGuardian(record)));
}
