import { expect, it, vi } from 'vitest';
import { keysFor } from '../../support/keys.js';
import { pass, useFakeClock } from '../../support/in-memory.js';
import { sampleSnapshot } from '../../support/samples.js';

let sleptS = 0;
vi.mock('node:os', async (original) => ({
  ...(await original()),
  uptime: () => performance.now() / 1000 + sleptS,
}));
useFakeClock();

it("ends a hold and disarms when the console's computer wakes from sleep", async () => {
  const { type, sent, sender } = keysFor({ ...(await sampleSnapshot()), mode: 'armed' });
  await pass(20);
  type('w');
  expect(sender.hand.wish).not.toBeNull();
  sleptS = 60;
  vi.setSystemTime(Date.now() + 60_000);
  type('w');
  expect([sender.hand.wish, sender.forced.stop.type]).toEqual([null, 'suspended']);
  expect(sent).toContainEqual({ type: 'disarm', why: 'woke' });
});

it('vouches for the operator while it sends intents, which the controller may be refusing', async () => {
  const { type, sent } = keysFor({ ...(await sampleSnapshot()), mode: 'armed' });
  await pass(500);
  sent.length = 0;
  for (let repeat = 0; repeat < 30; repeat++) await pass((type('w'), 33));
  expect(sent.filter(({ type }) => type === 'alive')).toHaveLength(6);
});
