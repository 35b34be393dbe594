import { expect, it } from 'vitest';
import { objection } from '../../src/safety/key-risk.js';
import { World } from '../support/world.js';

const RISKS = ['request', 'answer', 'consent', 'motion'];

it.each([
  ['no', undefined, RISKS],
  ['maybe', undefined, ['request', 'answer', 'consent']],
  ['yes', undefined, []],
  ['no', 'bunch', ['request']],
  ...['late', 'slow', 'wheel', 'outage'].map((doubt) => ['no', doubt, ['request', 'answer']]),
])('a key that is a repeat: %s, in doubt: %s, may make %j', (again, doubt, allowed) => {
  expect(RISKS.filter((risk) => !objection({ again, doubt }, risk))).toEqual(allowed);
});

it('a key that goes down during an outage moves nothing, then or afterwards', () => {
  const world = new World();
  world.hand.outage = true;
  world.down('w').pass(600);
  world.hand.outage = false;
  expect([world.pass(600).motion, world.judged[0].doubt]).toEqual([null, 'outage']);
});
