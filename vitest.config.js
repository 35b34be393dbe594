import { defineConfig } from 'vitest/config';

const shared = { setupFiles: ['test/support/setup.ts'], env: { TZ: 'UTC', FORCE_COLOR: '0' } };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...shared,
          name: 'unit',
          include: ['test/**/*.test.{ts,tsx}'],
          exclude: ['test/e2e/**'],
          testTimeout: 30_000,
        },
      },
      {
        test: {
          ...shared,
          name: 'e2e',
          include: ['test/e2e/*.test.ts'],
          testTimeout: 90_000,
          hookTimeout: 30_000,
          // The program stops itself when it is starved of processor time, so these run alone and last.
          fileParallelism: false,
          sequence: { groupOrder: 1 },
        },
      },
    ],
    coverage: { include: ['src/safety/**'], reporter: ['text'], thresholds: { 100: true } },
  },
});
