import { defineConfig } from 'vitest/config';
import { REAL_TIME } from './vitest.config.js';

export default defineConfig({ test: { ...REAL_TIME, name: 'field', include: ['test/field/*.test.ts'] } });
