import { unattended } from '../../client/recovery/debts.js';
import { guardedReport } from '../../client/recovery/report.js';
import { sendOwed } from '../../client/recovery/rescue.js';
import { isReadable } from '../../ledger/files.js';
import { owesStop } from '../../ledger/record.js';
import { conclude, remark, say } from '../output.js';

/** It reads no config: the ledger has each device's address and settings. */
export async function run(): Promise<number> {
  const files = await unattended(({ record }) => !record || owesStop(record));
  const records = files.flatMap(({ record }) => record ?? []);
  const unreadable = files.filter((file) => !isReadable(file));
  for (const { path } of unreadable)
    remark(
      `roverdeck: ${path} is damaged, or from a newer roverdeck; stop its device with "roverdeck estop"`,
    );
  if (files.length === 0) say('No stop is owed.');
  return conclude(guardedReport(await sendOwed(records))) || (unreadable.length > 0 ? 1 : 0);
}
