import { expect, it } from 'vitest';
import { latchTexts } from '../../src/client/wording.js';
import { unlatched, withCause } from '../../src/safety/latch.js';

const latchedBy = (...texts) =>
  texts
    .map((text) => ({ type: 'told', text }))
    .reduce((latch, cause) => withCause(latch, cause), unlatched());

it('lists a repeated cause once, and counts the repeat unless the operator sent it', () => {
  const latch = latchedBy('a', 'b', 'a', 'b');
  expect([latch.serial, latchTexts(latch)]).toEqual([4, ['a', 'b']]);
  expect(withCause(latch, { type: 'told', text: 'a' }, true)).toBe(latch);
});

it('keeps the first cause and the newest seven, and says how many it left out', () => {
  const latch = latchedBy(...'abcdefghijk');
  expect([latch.serial, latchTexts(latch)]).toEqual([11, ['a', '3 more, which the log has', ...'efghijk']]);
});
