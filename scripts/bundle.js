// How the program is bundled.
import { readFileSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { resolve } from 'node:path';
import { Script } from 'node:vm';
import { build } from 'esbuild';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Replaces what an import resolves to with a line of source, in the packages that `importers` matches. */
function substitute(name, rules, importers = /node_modules[\\/]ink[\\/]/) {
  return {
    name,
    setup(plugin) {
      for (const [filter, contents] of rules) {
        plugin.onResolve({ filter }, ({ path, importer }) =>
          importers.test(importer) ? { path, namespace: name, pluginData: contents } : undefined,
        );
      }
      plugin.onLoad({ filter: /./, namespace: name }, ({ pluginData }) => ({
        contents: pluginData,
        resolveDir: resolve('src/console/paint'),
      }));
    },
  };
}

const withoutDevtools = substitute('no-devtools', [[/^\.\/devtools\.js$/, '']]);

// This reaches into Ink, which is why package.json pins its version. Each module gives its reason.
const fasterInk = substitute('faster-ink', [
  [/^\.\/output\.js$/, "export { default } from './ink-output.ts'"],
  [/^\.\/measure-text\.js$/, "export { measureText as default } from './ink-text.ts'"],
  [/^\.\/wrap-text\.js$/, "export { wrapText as default } from './ink-text.ts'"],
]);

const cellWidths = substitute(
  'cell-widths',
  [[/^string-width$/, "export { default } from './cell-width.ts'"]],
  /node_modules[\\/](widest-line|wrap-ansi|cli-truncate)[\\/]/,
);

export const COMMON = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'esm',
  logLevel: 'warning',
  loader: { '.toml': 'text' },
};

const ENTRIES = {
  controller: 'src/cli/processes/controller-main.ts',
  guardian: 'src/cli/processes/guardian-main.ts',
  simulators: 'src/cli/processes/simulators-main.ts',
  camera: 'src/cli/processes/camera-main.ts',
  // Last, since scripts/ready.js takes dist/cli.js for the sign of a finished build.
  cli: 'src/cli/main.ts',
};
const NATIVE = ['serialport', '@lydell/node-pty'];

/** A script has no `import`, so Node's own modules and the native ones come through `require`, when first used. */
const required = {
  name: 'required',
  setup(plugin) {
    plugin.onResolve({ filter: /^[^.]/ }, ({ path, kind }) => {
      if (!isBuiltin(path) && !NATIVE.includes(path)) return undefined;
      return kind === 'require-call' ? { path, external: true } : { path, namespace: 'required' };
    });
    plugin.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: `module.exports = require(${JSON.stringify(path)})`,
    }));
  },
};

/** One character outside ASCII would double the memory that the source takes. Only patterns still hold any. */
const inAscii = (code) =>
  code.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/**
 * Each process gets a launcher, one bundle and that bundle's bytecode. Node 20 can keep the bytecode
 * of a script but not of a module, so a bundle is the body of a function.
 */
export async function bundleProgram(outdir, { plugins = [] } = {}) {
  const result = await build({
    ...COMMON,
    outdir,
    entryPoints: ENTRIES,
    entryNames: '[name].bundle',
    // Each process keeps its source in memory.
    minify: true,
    legalComments: 'none',
    metafile: true,
    define: {
      // React's development build doubles the cost of a frame and keeps memory for its profiler.
      'process.env.NODE_ENV': '"production"',
      ROVERDECK_VERSION: JSON.stringify(version),
      'import.meta': '__importMeta',
      // Ink's layout engine would load Node's HTTP client only to read its own data: URL.
      fetch: 'undefined',
    },
    banner: { js: '(async function (require, __importMeta) { "use strict";' },
    footer: { js: '})' },
    plugins: [...plugins, required, withoutDevtools, fasterInk, cellWidths],
  });
  for (const name of Object.keys(ENTRIES)) {
    const code = inAscii(readFileSync(`${outdir}/${name}.bundle.js`, 'utf8'));
    writeFileSync(`${outdir}/${name}.bundle.js`, code);
    const bytecode = new Script(code, { filename: `${name}.bundle.js` }).createCachedData();
    writeFileSync(`${outdir}/${name}.${process.arch}-${process.versions.v8}.bytecode`, bytecode);
    writeFileSync(`${outdir}/${name}.js`, readFileSync('scripts/launcher.js'));
  }
  return result;
}
