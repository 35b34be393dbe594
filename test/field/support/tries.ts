import { now, sleep } from '../../../src/base/time.js';
import { stops } from '../../support/outcomes.js';
import { noteStep } from '../../support/re-presses.js';
import { mayTryAgain } from '../../support/works.js';

const TRIES = 4;
/** Beyond the 3 s that any hold may last, even one whose release was lost. */
const ANY_HOLD_MS = 4000;

const sprays = ({ sim }) => sim.machine?.sprayers.some(({ on }) => on);

/**
 * Real terminals and links keep two cores busy, and then the console is right to stop, disarm or drop a key.
 * So `attempt` gets a few tries, which are counted, but only after failing in a step marked with `works`.
 */
export async function inAFewTries(operator, attempt) {
  // The line that called names the step.
  const [from, name] = [now(), /[\w-]+\.test\.ts:\d+/.exec(new Error().stack)?.[0] ?? 'a field step'];
  for (let tries = 1; ; tries++) {
    try {
      await attempt();
      return noteStep(name, from, tries);
    } catch (error) {
      if (!mayTryAgain([error])) throw error;
      const shown = operator.screen.split('\n').filter((line) => /^ \S/.test(line));
      // The next try must not hide motion that this one left.
      await operator.letGo();
      const held = Object.values(operator.lab.devices).filter((device) => !sprays(device));
      await Promise.all(held.map((device) => stops(device, ANY_HOLD_MS)));
      if (tries === TRIES) throw error;
      process.stderr.write(`Trying again after: ${[error.message.split('\n')[0], ...shown].join('\n')}\n`);
    }
    // Without releases, only a pause this long makes the next press a fresh one.
    await sleep(operator.patienceMs);
  }
}
