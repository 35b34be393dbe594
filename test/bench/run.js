// Builds the benchmark, then runs it. Arguments choose sections.
import { resolve } from 'node:path';
import { build } from 'esbuild';
import { COMMON } from '../../scripts/bundle.js';

const outdir = resolve('.cache/bench');
await build({
  ...COMMON,
  entryPoints: ['test/bench/main.ts', 'test/bench/stream-reader.ts'],
  outdir,
  packages: 'external',
});
await import(`${outdir}/main.js`);
