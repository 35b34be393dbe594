/**
 * Set-up for tests in real time. A failed test runs again only if it failed in a step marked with `works`
 * and the machine was measured to stall. vitest.config.js repeats it on the error that is raised here.
 * The rule keeps its state in the worker, so tests may overlap only in separate workers.
 */
import { appendFileSync } from 'node:fs';
import { afterAll, beforeEach, inject } from 'vitest';
import { now } from '../../src/base/time.js';
import { takeSteps } from './re-presses.js';
import { meets } from './spans.js';
import { sharedWitness } from './stalls.js';
import { mayTryAgain, Unsafe } from './works.js';

const witness = sharedWitness();

afterAll(async () => {
  const steps = takeSteps();
  const stalls = steps.length > 0 ? await witness.between(0, now()) : [];
  const lines = steps.map((step) => ({ ...step, stalled: meets(stalls, step.from, step.to) }));
  appendFileSync(inject('stepsFile'), lines.map((line) => `${JSON.stringify(line)}\n`).join(''));
});

beforeEach(({ task, onTestFailed, onTestFinished }) => {
  if (task.concurrent) throw new Error('tests in real time cannot be concurrent; use a second file');
  const startedAt = now();
  // The errors of earlier runs of this test stay in the list.
  const earlier = task.result.errors?.length ?? 0;
  Unsafe.seen = [];

  onTestFinished(() => {
    const reported = (error) => task.result.errors?.some(({ message }) => message === error.message);
    const swallowed = Unsafe.seen.find((error) => !reported(error));
    if (swallowed) throw swallowed;
  });

  onTestFailed(async () => {
    const { retryCount, errors } = task.result;
    const [worst] = await witness.between(startedAt, now());
    const stall = worst && `${worst.what} for ${Math.round(worst.to - worst.from)} ms`;
    if (!mayTryAgain(errors.slice(earlier))) {
      if (worst)
        process.stderr.write(
          `"${task.name}" failed for good. Meanwhile ${stall}. ${errors.at(-1).message}\n`,
        );
      return;
    }
    if (!worst) return;
    if (retryCount < task.retry.count)
      process.stderr.write(`STARVED, running again: "${task.name}": ${stall}. ${errors.at(-1).message}\n`);
    throw new Error(`Too starved to judge: ${stall}`);
  });
});
