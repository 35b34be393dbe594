/** The release that the figures are compared with, built once from this repository's history. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { inLab } from './measure.js';
import { QUICK } from './options.js';

export const BASELINE = '0b04213';
/** The most that a figure may be, as a multiple of the baseline's. */
export const CEILINGS = { processor: 1.2, startUp: 1.2, memory: 1.1 };

function built() {
  const folder = resolve('.cache', BASELINE);
  if (!existsSync(`${folder}/dist/THIRD-PARTY-LICENSES.txt`)) {
    console.error(`Building ${BASELINE} in ${folder}. This needs the whole git history.`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, stdio: ['ignore', 2, 2] });
    run('.', 'git', 'archive', '--output', `${folder}/source.tar`, BASELINE);
    run(folder, 'tar', '--extract', '--file', 'source.tar');
    run(folder, 'npm', 'ci', '--ignore-scripts', '--include=dev', `--prefix=${folder}`);
    run(folder, process.execPath, 'scripts/build.js');
  }
  return `${folder}/bin/roverdeck.js`;
}

/** As `inLab`, on the baseline. A quick run has none, and gets undefined. */
export function inBaseline(work, options = {}) {
  return QUICK ? undefined : inLab(work, { ...options, bin: built() });
}
