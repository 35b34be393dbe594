/** The three keys that a newcomer is shown, each until it has been used once. A file remembers which have. */
import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import * as z from 'zod';
import { makeFolder } from '../../base/whole-files.js';
import type { Snapshot } from '../../client/protocol/snapshot.js';
import type { Hint } from './view.js';

const stored = z.object({ used: z.array(z.string()) });

function usedIn(path: string): string[] {
  try {
    return stored.parse(JSON.parse(readFileSync(path, 'utf8'))).used;
  } catch {
    return [];
  }
}

export class FirstKeys {
  /** Resolves once all that has been used is written down, or could not be. */
  saved: Promise<void> = Promise.resolve();
  readonly #used: Set<string>;

  constructor(private readonly path: string) {
    this.#used = new Set(usedIn(path));
  }

  use(key: 'arm' | 'drive' | 'estop'): void {
    if (this.#used.has(key)) return;
    const json = JSON.stringify({ version: 1, used: [...this.#used.add(key)] });
    this.saved = this.saved
      .then(() => makeFolder(dirname(this.path), 0o700))
      .then(() => writeFile(this.path, `${json}\n`, { mode: 0o600 }))
      // The only cost is that the key is shown again next time.
      .catch(() => {});
  }

  /** Takes note of a state in which this console has control. */
  follow({ mode, devices, programs = [] }: Snapshot): void {
    if (mode !== 'armed') return;
    this.use('arm');
    if (devices.some(({ driving }) => driving) && !programs.some(({ allowed }) => allowed)) this.use('drive');
  }

  /** Those not used yet. `keyFor` gives an action's key. */
  hints(keyFor: (action: string) => string, hasVehicle: boolean): Hint[] {
    const all = {
      arm: { keys: keyFor('arm'), text: 'arms' },
      ...(hasVehicle && { drive: { keys: keyFor('forward'), text: 'drives while held' } }),
      estop: { keys: 'SPACE', text: 'stops everything' },
    };
    return Object.entries(all).flatMap(([key, hint]) => (this.#used.has(key) ? [] : [hint]));
  }
}
