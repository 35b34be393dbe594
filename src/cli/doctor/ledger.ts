import { debtLines } from '../../client/recovery/debts.js';
import type { Finding } from './host.js';

/** The owed stops and latches that no controller answers for. With none there is no section. */
export async function ledgerSection(): Promise<Record<string, Finding[]>> {
  const findings = (await debtLines()).map(({ kind, text }): Finding => [
    kind === 'latched' ? 'note' : 'FAIL',
    text,
  ]);
  return findings.length > 0 ? { Ledger: findings } : {};
}
