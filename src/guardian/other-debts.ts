/**
 * What the ledger holds for other devices of a controller's kinds. An adapter that was replugged comes back under
 * another name, so such a device may be the very machine that is about to be driven.
 */
import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { printable } from '../base/text.js';
import { debtTexts, hasGuardian, unattended } from '../client/recovery/debts.js';
import { sendOwed } from '../client/recovery/rescue.js';
import { sameAddress } from '../devices/identity.js';
import { filesOf } from '../ledger/device-debt.js';
import { isReadable } from '../ledger/files.js';
import type { Identified } from '../ledger/ledger.js';
import { type LedgerRecord, owesStop } from '../ledger/record.js';

const LOOK_EVERY_MS = 2000;
const MAX_LINES = 4;

async function othersOf(devices: readonly Identified[]): Promise<LedgerRecord[]> {
  const isAbsent = ({ address }: LedgerRecord): boolean => isAbsolute(address) && !existsSync(address);
  const files = await unattended(
    (file) =>
      isReadable(file) &&
      (owesStop(file.record) || (file.record.latch !== null && isAbsent(file.record))) &&
      devices.every(({ wiring, identity }) => filesOf([file], wiring, identity).length === 0),
    devices.map(({ wiring }) => wiring.kind),
  );
  return files.flatMap(({ record }) => record ?? []);
}

function warnings(records: readonly LedgerRecord[]): string[] {
  const lines = records
    .toSorted((a, b) => Number(owesStop(b)) - Number(owesStop(a)))
    .map((record) => printable(`${debtTexts(record)[0]!.text}. Check that it is not this machine.`));
  const more = lines.splice(MAX_LINES).length;
  return more > 0 ? [...lines, `${more} more such devices are listed by "roverdeck status".`] : lines;
}

/** Resolves after the first look. A stop that is owed to another machine at one of our addresses is sent too. */
export async function watchOtherDebts(
  all: readonly Identified[],
  show: (lines: string[]) => void,
): Promise<void> {
  const devices = all.filter(({ entry }) => !entry.simulated);
  if (devices.length === 0) return;
  const look = async (): Promise<LedgerRecord[]> => {
    // The ledger's own warning tells of a folder that cannot be read.
    const records = await othersOf(devices).catch(() => []);
    show(warnings(records));
    setTimeout(() => void look(), LOOK_EVERY_MS).unref();
    return records;
  };
  const isNextDoor = (record: LedgerRecord): boolean =>
    devices.some(({ wiring, identity }) => !wiring.serial && sameAddress(record, identity));
  void sendOwed(
    (await look()).filter((record) => owesStop(record) && isNextDoor(record) && !hasGuardian(record)),
  );
}
