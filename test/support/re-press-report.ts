/** Vitest's global set-up: gathers the steps of all test files, and judges their re-presses at the end. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { judgeRePresses } from './re-presses.js';

export default function setup(project) {
  const folder = mkdtempSync(join(tmpdir(), 'roverdeck-steps-'));
  const file = join(folder, 'steps.jsonl');
  writeFileSync(file, '');
  project.provide('stepsFile', file);
  return () => {
    const steps = readFileSync(file, 'utf8').split('\n').filter(Boolean);
    rmSync(folder, { recursive: true });
    const { lines, areTheRule } = judgeRePresses(steps.map((line) => JSON.parse(line)));
    if (steps.length > 0) console.log(lines.join('\n'));
    if (areTheRule) process.exitCode = 1;
  };
}
