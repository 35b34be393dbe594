import { expect, it, vi } from 'vitest';
import { Cache } from '../../../src/console/paint/cache.js';

it('remembers an answer, but never more of them than its limit', () => {
  const cache = new Cache(3);
  const compute = vi.fn(() => 'answer');
  for (const key of 'abca') cache.get(key, compute);
  expect(compute).toHaveBeenCalledTimes(3);
  for (const key of 'da') cache.get(key, compute);
  expect(compute).toHaveBeenCalledTimes(5);
});
