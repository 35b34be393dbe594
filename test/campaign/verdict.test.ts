import { expect, it } from 'vitest';
import { verdictOn } from './verdict.js';

const GOOD = { violations: 0, finished: true, movedShare: 0.9, stalledShare: 0.05 };

it.each([
  ['passed', {}],
  ['passed', { stalledShare: 0.4 }],
  ['failed', { violations: 1 }],
  ['failed', { violations: 1, stalledShare: 0.9, movedShare: 0 }],
  ['failed', { finished: false, stalledShare: 0.9 }],
  ['failed', { movedShare: 0.2 }],
  ['failed', { rePressesAreTheRule: true }],
  ['starved', { movedShare: 0.2, stalledShare: 0.4 }],
  ['starved', { stalledShare: 0.7 }],
])('a run has %s with %j', (verdict, changes) => {
  expect(verdictOn({ ...GOOD, ...changes }).verdict).toBe(verdict);
});
