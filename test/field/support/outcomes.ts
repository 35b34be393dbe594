/** What the field tests ask of a simulator. Exact times belong to the benchmark. */
import { expect } from 'vitest';
import { sleep, until } from '../../../src/base/time.js';
import { eventually } from '../../support/lab.js';

/** Several times what is promised, yet well short of the 3 s after which any hold ends. */
const PROMPTLY_MS = 1000;
const PATIENCE_MS = 4000;
const TRIES = 4;

/** Something moved that should not have. */
export class Unsafe extends Error {}

/**
 * On a busy machine the console is right to stop, disarm or drop a key, so showing that something works
 * may take a few tries. Unwanted motion gets no second try.
 */
export async function inAFewTries(operator, attempt) {
  for (let tries = 1; ; tries++) {
    try {
      return await attempt();
    } catch (error) {
      if (error instanceof Unsafe || tries === TRIES) throw error;
      const shown = operator.screen.split('\n').filter((line) => /^ \S/.test(line));
      process.stderr.write(`Trying again after: ${[error.message.split('\n')[0], ...shown].join('\n')}\n`);
    }
    await operator.letGo();
    // Without releases, only a pause this long makes the next press a fresh one.
    await sleep(operator.patienceMs);
  }
}

export async function stops({ device, sim }, withinMs = PROMPTLY_MS) {
  if (!(await until(withinMs, () => !sim.moving)))
    throw new Unsafe(`${device.id} still moves after ${withinMs} ms`);
}

/** The device is still during `act`, and for `afterMs` more. */
export async function staysStill(device, act, afterMs = 500) {
  const [{ starts }, { moving }] = [device, device.sim];
  try {
    await act();
    await sleep(afterMs);
  } finally {
    // eslint-disable-next-line no-unsafe-finally -- motion outranks whatever else went wrong
    if (moving || device.starts > starts) throw new Unsafe(`${device.device.id} moved`);
  }
}

export function starts({ device, sim }) {
  return eventually(`${device.id} to move`, () => sim.moving, PATIENCE_MS);
}

export async function keepsMoving(device, forMs) {
  const before = device.changes.length;
  await sleep(forMs);
  expect(device.changes.slice(before - 1), `${device.device.id} to keep moving`).toMatchObject([
    { moving: true },
  ]);
}

export function wheelsReach({ sim }, left, right) {
  return eventually(
    () => `wheels at ${left} and ${right}, not ${sim.left} and ${sim.right}`,
    () => sim.left === left && sim.right === right,
    PATIENCE_MS,
  );
}

/** The rover at the default speed limit, which only repeats can bring about. */
export const reachesFullSpeed = (rover) => wheelsReach(rover, 64, 64);

export const shows = (operator, expected) => operator.shows(expected, PATIENCE_MS);
