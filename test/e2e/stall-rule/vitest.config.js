import { defineConfig } from 'vitest/config';
import { REAL_TIME } from '../../../vitest.config.js';

export default defineConfig({ test: { ...REAL_TIME, include: ['test/e2e/stall-rule/cases.ts'] } });
