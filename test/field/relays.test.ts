import { expect, it } from 'vitest';
import { sleep } from '../../src/base/time.js';
import { keepsMoving, staysStill, stops } from '../support/outcomes.js';
import { drive } from './support/moves.js';
import { inAFewTries } from './support/tries.js';
import { useRoute } from './support/use-network.js';

it('mosh drives at a round trip of 900 ms, and stops when the link drops', async () => {
  const { network, terminal, suspension } = await useRoute('mosh', 'suspension', { roundTripMs: 900 });
  // mosh sends less often as it learns the round trip.
  await sleep(3000);
  await inAFewTries(terminal, async () => {
    await drive(terminal, suspension);
    await keepsMoving(suspension, 4000);
  });
  await network.during(() => Promise.all([stops(suspension, 1500), sleep(3000)]));
  await staysStill(suspension, () => {}, 2000);
});

it('keys typed into a stall clear and arm nothing when they arrive after a second stall', async () => {
  const { terminal, suspension } = await useRoute('ssh -t', 'suspension');
  await terminal.press(' ', /^ E-STOP/);
  // The operator's side is held up, and then lets through one answer at a time.
  const type = terminal.type.bind(terminal);
  const held = [];
  terminal.type = (bytes) => held.push(bytes);
  await sleep(3000);
  type(held.shift());
  const before = held.length;
  await sleep(1200);
  const waiting = held.length;
  for (const deadline = performance.now() + 2000; held.length === waiting && performance.now() < deadline;)
    await sleep(1);
  await staysStill(suspension, async () => {
    for (const key of ['r', 'y', 'r', 'w']) {
      type(held.splice(0, key === 'r' && held.length > before ? 1 : 0).join('') + key);
      await sleep(15);
    }
  });
  terminal.type = type;
  type(held.join(''));
  await terminal.ready();
  expect(terminal.banner).toMatch(/^ E-STOP/);
});
