/** Tests that go wrong on purpose, most of them only the first time. stall-rule.test.ts runs them. */
import { expect, it } from 'vitest';
import { staysStill, stops } from '../../support/outcomes.js';
import { noteStep } from '../../support/re-presses.js';
import { works } from '../../support/works.js';

const stall = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
const rover = (moving) => ({ device: { id: 'rover' }, sim: { moving }, changes: [], starts: 0 });
const refusal = () => works(() => expect.fail('the key was not taken'));

function onceInAStall(name, step) {
  it(name, async ({ task }) => {
    if (task.result.retryCount > 0) return;
    stall(100);
    await step();
  });
}

onceInAStall('a key that is not taken', refusal);
onceInAStall('a false claim', () => expect('stop sent').toBe('NOT DELIVERED'));
onceInAStall('a missing stop', () => works(() => stops(rover(true), 50)));
onceInAStall('unwanted motion beside a key that is not taken', () => staysStill(rover(true), refusal));
onceInAStall('unwanted motion that is caught', () => staysStill(rover(true), () => {}, 0).catch(() => {}));

onceInAStall('a stop that a stall hid', async () => {
  const device = rover(true);
  const stopping = stops(device, 200);
  stall(600);
  setTimeout(() => device.changes.push({ atMs: performance.now(), moving: false }), 20);
  await stopping;
});

it('a key that is never taken', () => (stall(100), refusal()));

it('re-presses', () => {
  // No stall can meet a step that begins in the future.
  for (let count = 0; count < 3; count++) noteStep('arming', Infinity, 2);
});
