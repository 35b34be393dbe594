import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const shared = { setupFiles: ['test/support/setup.ts'], env: { TZ: 'UTC', FORCE_COLOR: '0' } };

/** For tests of the built program. It stops itself when it is starved, so no unit test runs beside them. */
export const REAL_TIME = {
  ...shared,
  setupFiles: [...shared.setupFiles, 'test/support/stall-rule.ts'],
  globalSetup: ['test/support/re-press-report.ts'],
  // Only test/support/stall-rule.ts raises this error.
  retry: { count: 2, condition: /^Too starved to judge/ },
  testTimeout: 90_000,
  hookTimeout: 30_000,
  fileParallelism: false,
};

const UNIT = {
  ...shared,
  testTimeout: 30_000,
  maxWorkers: '100%',
  // A larger young generation spends less time on collecting garbage.
  execArgv: ['--max-semi-space-size=64'],
};

/** The unit tests that replace a module. Each gets a process of its own, and the rest share what they import. */
const mocking = readdirSync(`${import.meta.dirname}/test`, { recursive: true })
  .filter((name) => /^(?!e2e|field).*\.test\.tsx?$/.test(name))
  .map((name) => `test/${name}`)
  .filter((path) =>
    /\bvi\.(mock|doMock|resetModules)\(/.test(readFileSync(`${import.meta.dirname}/${path}`, 'utf8')),
  );

/** Starts the fault matrix before the other files of its group, since it takes longest. */
class MatrixFirst extends BaseSequencer {
  async sort(files) {
    const isMatrix = ({ moduleId }) => /e2e\/\w+-faults\.test\.ts$/.test(moduleId);
    return (await super.sort(files)).toSorted((a, b) => isMatrix(b) - isMatrix(a));
  }
}

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...UNIT,
          name: 'unit',
          include: ['test/**/*.test.{ts,tsx}'],
          exclude: ['test/e2e/**', 'test/field/**', ...mocking],
          isolate: false,
        },
      },
      { test: { ...UNIT, name: 'unit-mocking', include: mocking } },
      {
        test: {
          ...REAL_TIME,
          name: 'e2e',
          include: ['test/e2e/*.test.ts'],
          sequence: { groupOrder: 1 },
          fileParallelism: true,
          // A test waits for part of its time, so three fill two cores.
          maxWorkers: availableParallelism() > 1 ? 3 : 1,
          isolate: false,
        },
      },
    ],
    sequence: { sequencer: MatrixFirst },
    coverage: { include: ['src/safety/**'], reporter: ['text'], thresholds: { 100: true } },
  },
});
