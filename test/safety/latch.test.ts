import { expect, it } from 'vitest';
import { latchTexts } from '../../src/client/wording.js';
import { unlatched, withCause } from '../../src/safety/latch.js';

const latchedBy = (...texts) => texts.map((text) => ({ type: 'told', text })).reduce(withCause, unlatched());

it('counts a cause that is repeated once', () => {
  const latch = latchedBy('a', 'b', 'a', 'b');
  expect([latch.serial, latchTexts(latch)]).toEqual([2, ['a', 'b']]);
});

it('keeps the first cause and the newest seven, and says how many it left out', () => {
  const latch = latchedBy(...'abcdefghijk');
  expect([latch.serial, latchTexts(latch)]).toEqual([11, ['a', '3 more, which the log has', ...'efghijk']]);
});
