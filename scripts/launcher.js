// The build copies this to dist/ once for each process. It runs the bundle of its own name.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Script } from 'node:vm';

const beside = (ending) => new URL(import.meta.url.replace(/\.js$/, ending));
const source = beside('.bundle.js');
// Bytecode from the build spares the parsing. Another Node or processor finds none, and parses as usual.
const compiled = beside(`.${process.arch}-${process.versions.v8}.bytecode`);
const run = new Script(readFileSync(source, 'latin1'), {
  filename: source.pathname,
  cachedData: existsSync(compiled) ? readFileSync(compiled) : undefined,
}).runInThisContext();
await run(createRequire(import.meta.url), import.meta);
