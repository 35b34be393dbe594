// Faults that can be put back into the program as it is bundled, to show that the campaign catches them.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

/** Each is a list of edits: a file, a piece of its source, and what takes its place. */
export const PUT_BACK = {
  'idle-guardian': [
    ['src/guardian/guardian.ts', 'const due = deviceDebts.filter(', 'const due = [].filter('],
  ],
  'unseen-freeze': [['src/guardian/watch.ts', 'if (going) this.#lookIn(', 'if (false) this.#lookIn(']],
  'forgotten-debt': [['src/guardian/ledger-updater.ts', 'if (!owesStop(debt)) continue;', 'continue;']],
  'forgotten-latch': [
    ['src/ledger/ledger.ts', 'debt: debtIn(earlier),', 'debt: { ...debtIn(earlier), latch: null },'],
  ],
  'endless-intent': [['src/safety/supervisor.ts', '!intent || nowMs < deadlineOf(state)!', 'true']],
  'stale-keys': [
    ['src/safety/hand.ts', 'const fresh = !doubt && !backlog;', 'const fresh = true;'],
    ['src/safety/link-watch.ts', "if (this.#stalledAtMs === undefined) return 'live';", "return 'live';"],
  ],
  'trusting-join': [['src/cli/join.ts', ' && candidate.differences.length === 0', '']],
  'fleet-forgotten-estop': [
    ['src/fleet/robot.ts', 'if (isUnanswered(this.debt)) this.#sendEstop(', 'if (false) this.#sendEstop('],
    ['src/fleet/robot.ts', 'if (!attachment || this.client ||', 'if (true ||'],
  ],
  'fleet-held-key': [['src/fleet/selection.ts', "this.session?.sender.end('refocused');", '']],
  'false-claim': [
    ['src/devices/device-session.ts', '#takeResult(attempt, delivery))', "#takeResult(attempt, 'sent'))"],
  ],
};

export function puttingBack(name) {
  const sources = new Map();
  for (const [file, from, to] of PUT_BACK[name]) {
    const source = sources.get(resolve(file)) ?? readFileSync(file, 'utf8');
    if (!source.includes(from))
      throw new Error(`${file} no longer holds "${from}"; mend ${name} in put-back.js`);
    sources.set(
      resolve(file),
      source.replace(from, () => to),
    );
  }
  return {
    name: 'put-back',
    setup: (plugin) =>
      plugin.onLoad({ filter: /\.ts$/ }, ({ path }) =>
        sources.has(path) ? { contents: sources.get(path), loader: 'ts' } : undefined,
      ),
  };
}
