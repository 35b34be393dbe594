// npm run campaign -- SEED COUNT [--fleet] [--worlds N] [--put-back NAME] [--verbose]
// Bundles the program, with a fault put back if one is named, and runs the campaign against it.
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { bundleProgram, COMMON } from '../../scripts/bundle.js';
import { PUT_BACK, puttingBack } from './put-back.js';

/** Only a run that was too starved to judge is followed by another. A violation is final. */
const MOST_RUNS = 3;

function refuse(problem) {
  console.error(
    `${problem}\nUsage: npm run campaign -- SEED COUNT [--fleet] [--worlds N] [--put-back NAME] [--verbose]`,
  );
  process.exit(2);
}

function readArguments() {
  const options = {
    fleet: { type: 'boolean' },
    worlds: { type: 'string' },
    'put-back': { type: 'string' },
    verbose: { type: 'boolean' },
  };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return refuse(error.message);
  }
}

const { values, positionals } = readArguments();
const [seed, count] = positionals;
values.worlds ??= values.fleet ? '1' : '2';
const fault = values['put-back'];
if (positionals.length !== 2 || !/^[1-9]\d{0,5}$/.test(count))
  refuse('Give a seed and a count of faults, 1 to 999999.');
if (!/^([1-9]|1[0-6])$/.test(values.worlds)) refuse('--worlds must be 1 to 16.');
if (fault !== undefined && !Object.hasOwn(PUT_BACK, fault))
  refuse(`--put-back takes ${Object.keys(PUT_BACK).join(', ')}.`);

mkdirSync('node_modules/.cache', { recursive: true });
const out = mkdtempSync(resolve('node_modules/.cache/roverdeck-campaign-'));
process.on('exit', () => rmSync(out, { recursive: true, force: true }));
writeFileSync(`${out}/package.json`, '{ "type": "module" }');
await bundleProgram(`${out}/dist`, { plugins: fault ? [puttingBack(fault)] : [] });
await build({ ...COMMON, entryPoints: ['test/campaign/main.ts'], outdir: out, packages: 'external' });
const { campaign } = await import(`${out}/main.js`);
// A slow disk is allowed to cost the ledger a record, and the judge cannot see one.
if (existsSync('/dev/shm')) process.env.TMPDIR = '/dev/shm';
const interruption = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => interruption.abort());
const { signal } = interruption;
const plan = {
  seed,
  count: Number(count),
  worldCount: Number(values.worlds),
  fleet: values.fleet,
  verbose: values.verbose,
  signal,
};
const run = () => campaign({ ...plan, untilCaught: fault !== undefined, bin: `${out}/dist/cli.js` });

let verdict = await run();
for (let runs = 2; verdict === 'starved' && runs <= MOST_RUNS; runs++) {
  console.log(`STARVED, running again (${runs} of ${MOST_RUNS})`);
  verdict = await run();
}
// Exiting at once would cut off what a pipe has yet to take.
process.stdout.write('', () => process.exit(verdict === 'passed' ? 0 : 1));
