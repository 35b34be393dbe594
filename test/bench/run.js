// Builds the benchmark and its untuned baseline, then runs it. Arguments choose sections.
import { rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';
import { bundleProgram, COMMON } from '../../scripts/bundle.js';

const OUT = resolve('node_modules/.cache/roverdeck-bench');
const inkDefaults = {
  name: 'ink-defaults',
  setup(plugin) {
    const path = resolve('test/bench/ink-defaults.tsx');
    plugin.onResolve({ filter: /\/(mount|lean|unchanged)\.js$/ }, () => ({ path }));
  },
};

rmSync(OUT, { recursive: true, force: true });
await bundleProgram(`${OUT}/baseline`, { tuned: false, plugins: [inkDefaults] });
writeFileSync(`${OUT}/package.json`, '{ "type": "module" }');
await build({
  ...COMMON,
  entryPoints: ['test/bench/main.ts', 'test/bench/stream-reader.ts'],
  outdir: OUT,
  packages: 'external',
});
await import(`${OUT}/main.js`);
