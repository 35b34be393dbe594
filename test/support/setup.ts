/** Runs before each test file. Files share a process, so each must leave it as it was found. */
import chalk from 'chalk';
import fc from 'fast-check';
import { afterAll, vi } from 'vitest';

fc.configureGlobal({ seed: 20_261_220, numRuns: 200 });
// As in the console.
chalk.level = 3;

afterAll(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
});
