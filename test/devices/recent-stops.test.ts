import { expect, it } from 'vitest';
import { useFakeClock, wired } from '../support/in-memory.js';

useFakeClock();

it('tries a stop again at once if the last one failed', async () => {
  const { adapter, wire } = await wired('suspension');
  wire.room = 0;
  await expect(adapter.execute('stop')).rejects.toThrow('took no data');
  wire.room = Infinity;
  expect(await adapter.execute('stop')).toBe('sent');
});
