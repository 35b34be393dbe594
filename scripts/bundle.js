// How the program is bundled.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Replaces what an import resolves to with a line of source. */
function substitute(name, rules) {
  return {
    name,
    setup(plugin) {
      for (const [filter, contents] of rules) {
        plugin.onResolve({ filter }, ({ path, importer }) =>
          /node_modules[\\/]ink[\\/]/.test(importer)
            ? { path, namespace: name, pluginData: contents }
            : undefined,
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

// These reach into Ink, which is why package.json pins its version. Each module gives its reason.
const fasterInk = substitute('faster-ink', [
  [/^\.\/output\.js$/, "export { default } from './ink-output.ts'"],
  [/^\.\/measure-text\.js$/, "export { measureText as default } from './ink-text.ts'"],
  [/^\.\/wrap-text\.js$/, "export { wrapText as default } from './ink-text.ts'"],
  [/^widest-line$/, "export { widestLine as default } from './ink-text.ts'"],
]);

export const COMMON = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'esm',
  logLevel: 'warning',
};

export function bundleProgram(outdir) {
  return build({
    ...COMMON,
    outdir,
    entryPoints: {
      cli: 'src/cli/main.ts',
      controller: 'src/cli/processes/controller-main.ts',
      guardian: 'src/cli/processes/guardian-main.ts',
      simulators: 'src/cli/processes/simulators-main.ts',
    },
    splitting: true,
    external: ['serialport', '@lydell/node-pty'],
    minifySyntax: true,
    minifyWhitespace: true,
    metafile: true,
    // React's development build doubles the cost of a frame and keeps memory for its profiler.
    define: {
      'process.env.NODE_ENV': JSON.stringify('production'),
      ROVERDECK_VERSION: JSON.stringify(version),
    },
    // Some bundled packages are CommonJS and require Node's own modules.
    banner: {
      js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);",
    },
    plugins: [withoutDevtools, fasterInk],
  });
}
