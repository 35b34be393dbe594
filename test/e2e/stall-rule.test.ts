import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { useLab } from '../support/use-lab.js';

const VITEST = [process.execPath, 'node_modules/vitest/vitest.mjs', 'run'];
const CONFIG = ['--config', 'test/e2e/stall-rule/vitest.config.js', '--root', '.'];

it('after a stall, a test runs again only if it was starved, and never after a runaway', async () => {
  const lab = await useLab();
  const report = ['--reporter', 'json', '--outputFile', lab.file('report.json')];
  const { stderr } = await lab.spawn([...VITEST, ...CONFIG, ...report]).ended;
  const [{ assertionResults }] = JSON.parse(readFileSync(lab.file('report.json'), 'utf8')).testResults;
  const reruns = (title) => stderr.split(`STARVED, running again: "${title}"`).length - 1;
  expect(assertionResults.map(({ title, status }) => [title, status, reruns(title)])).toEqual([
    ['a key that is not taken', 'passed', 1],
    ['a false claim', 'failed', 0],
    ['a missing stop', 'failed', 0],
    ['unwanted motion beside a key that is not taken', 'failed', 0],
    ['unwanted motion that is caught', 'failed', 0],
    ['a stop that a stall hid', 'passed', 1],
    ['a key that is never taken', 'failed', 2],
    ['re-presses', 'passed', 0],
  ]);
});

it('a run whose tests pass fails all the same when re-presses are the rule', async () => {
  const lab = await useLab();
  expect(await lab.spawn([...VITEST, ...CONFIG, '-t', 're-presses']).ended).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/1 passed[^]*arming: 3 in 3 of 3 steps: THEY ARE THE RULE/),
  });
});
