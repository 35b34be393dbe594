// Builds dist/: the program, the four libraries, and their type declarations.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import ts from 'typescript';
import { bundleProgram, COMMON } from './bundle.js';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const names = Object.keys(exports).flatMap((path) => path.match(/^\.\/(\w+)$/)?.[1] ?? []);
const libraries = Object.fromEntries(names.map((name) => [name, `src/devices/${name}/library.ts`]));

/** The bundle holds other people's code, so their licences go with it. */
function licences(inputs) {
  const folders = new Set(
    inputs.flatMap((path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []),
  );
  return [...folders].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[sc]e/i.test(entry));
    return `${name} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
  });
}

rmSync('dist', { recursive: true, force: true });
await build({
  ...COMMON,
  entryPoints: libraries,
  outdir: 'dist/lib',
  external: ['serialport'],
  minifySyntax: true,
});

const { options } = ts.parseJsonConfigFileContent(
  ts.readConfigFile('tsconfig.json', ts.sys.readFile).config,
  ts.sys,
  '.',
);
const declarations = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true };
if (
  ts
    .createProgram(Object.values(libraries), {
      ...options,
      ...declarations,
      rootDir: 'src',
      outDir: 'dist/types',
    })
    .emit().emitSkipped
) {
  throw new Error('the type declarations could not be written; run "npm run typecheck"');
}

const { metafile } = await bundleProgram('dist');
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licences(Object.keys(metafile.inputs)).join('\n\n'));
