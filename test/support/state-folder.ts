import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { Ledger } from '../../src/ledger/ledger.js';

export function recordsIn(directory) {
  const names = (() => {
    try {
      return readdirSync(directory).filter((name) => name.endsWith('.json'));
    } catch {
      return [];
    }
  })();
  return names.map((name) => JSON.parse(readFileSync(join(directory, name), 'utf8')));
}

/** A ledger of its own for the current test, in this process. */
export function useLedger() {
  const folder = mkdtempSync(join(tmpdir(), 'rd-'));
  const directory = join(folder, 'roverdeck/ledger');
  const ledgers = [];
  vi.stubEnv('XDG_STATE_HOME', folder);
  onTestFinished(async () => {
    for (const ledger of ledgers) await ledger.writeAll().then(ledger.release);
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  });
  return {
    folder,
    directory,
    records: () => recordsIn(directory),
    /** `names` are files in this ledger's folder, so that no two tests claim the same. */
    async open(id, names = ['tty'], simulated = false) {
      const paths = names.map((name) => join(folder, name));
      const entry = { id, simulated, settings: { address: paths[0] } };
      const identity = { names: simulated ? [] : paths, machine: '' };
      const ledger = await Ledger.open([{ entry, wiring: { kind: id }, identity }]);
      ledgers.push(ledger);
      await ledger.writeAll();
      return ledger;
    },
  };
}
