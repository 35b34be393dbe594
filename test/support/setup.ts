/** Runs before each test file. Files share a process, so each must leave it as it was found. */
import chalk from 'chalk';
import fc from 'fast-check';
import { afterAll, expect, vi } from 'vitest';

fc.configureGlobal({ seed: 20_261_220, numRuns: 200 });
// As in the console.
chalk.level = 3;

const clock = () => [setTimeout, setInterval, setImmediate, Date, performance];
const asFound = clock();

afterAll(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
  vi.useRealTimers();
  expect(
    clock().filter((each, index) => each !== asFound[index]),
    'fakes left behind',
  ).toEqual([]);
});
