import { expect, it, vi } from 'vitest';
import { handOver } from '../../src/transport/pace.js';
import { pass, useFakeClock } from '../support/in-memory.js';

useFakeClock();

it('hands an ordinary read over at once', () => {
  const data = vi.fn();
  expect(handOver(Buffer.alloc(1635), { data }, vi.fn())).toBe(true);
  expect(Buffer.concat(data.mock.calls.flat())).toHaveLength(1635);
});

it('gives the thread back between the slices of a costly one, and loses nothing', async () => {
  const read = Buffer.from(Array.from({ length: 4096 }, (_, index) => index % 251));
  let spentMs = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => spentMs);
  const [data, resume] = [vi.fn(() => (spentMs += 3)), vi.fn()];
  expect([handOver(read, { data }, resume), spentMs, resume.mock.calls.length]).toEqual([false, 3, 0]);
  await pass(100);
  expect([Buffer.concat(data.mock.calls.flat()), resume.mock.calls.length]).toEqual([read, 1]);
});
