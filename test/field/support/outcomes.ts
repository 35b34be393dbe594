/** What the field tests ask of a simulator. Exact times belong to the benchmark. */
import { expect } from 'vitest';
import { sleep } from '../../../src/base/time.js';
import { eventually } from '../../support/lab.js';

/** Several times what is promised, yet well short of the 3 s after which any hold ends. */
const PROMPTLY_MS = 1000;

export function stops({ device, sim }, withinMs = PROMPTLY_MS) {
  return eventually(`${device.id} to stop within ${withinMs} ms`, () => !sim.moving, withinMs);
}

/** The device neither starts nor stops during `act`, nor for `afterMs` more. */
export async function keepsOn(device, moving, act, afterMs = 500) {
  const before = device.changes.length;
  expect(device.sim.moving, 'moving at first').toBe(moving);
  await act();
  await sleep(afterMs);
  expect(device.changes.length - before, `starts and stops of ${device.device.id}`).toBe(0);
}

export const staysStill = (device, act, afterMs) => keepsOn(device, false, act, afterMs);
export const keepsMoving = (device, forMs) => keepsOn(device, true, () => {}, forMs);

/** The rover at the default speed limit, which only repeats can bring about. */
export function reachesFullSpeed({ sim }) {
  return eventually(
    () => `full speed, not ${sim.left} and ${sim.right}`,
    () => sim.left === 64 && sim.right === 64,
    5000,
  );
}
