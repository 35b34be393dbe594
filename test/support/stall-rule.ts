/** A failed test is repeated only if the machine stalled during it. vitest.config.js holds the other half. */
import { afterAll, beforeEach } from 'vitest';
import { witnessStalls } from './stalls.js';

const witness = witnessStalls();
afterAll(() => witness.close());

beforeEach(({ task, onTestFailed }) => {
  const stallsSince = witness.begin();
  onTestFailed(async () => {
    const [worst] = await stallsSince();
    if (!worst) return;
    const { retryCount, errors } = task.result;
    const stall = `${worst.what} for ${Math.round(worst.ms)} ms`;
    if (retryCount < task.retry.count)
      process.stderr.write(`REPEATING "${task.name}": ${stall}. It failed with: ${errors.at(-1).message}\n`);
    throw new Error(`The machine stalled during this test: ${stall}`);
  });
});
