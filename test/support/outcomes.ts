/** What tests in real time ask of a simulator. Exact times belong to the benchmark. */
import { now, sleep, until } from '../../src/base/time.js';
import { eventually } from './eventually.js';
import { lengthOf, without } from './spans.js';
import { sharedWitness, TOO_STALLED_SHARE } from './stalls.js';
import { Unsafe, works } from './works.js';

/** Several times what is promised, yet well short of the 3 s after which any hold ends. */
const PROMPTLY_MS = 1000;
/** No stall excuses a stop for longer than this, beyond its own limit. */
const LONGEST_EXCUSE_MS = 15_000;
const PATIENCE_MS = 4000;

/** The device stops within `withinMs`, not counting time in which the machine was measured to stall. */
export async function stops({ device, sim, changes }, withinMs = PROMPTLY_MS) {
  const [from, before] = [now(), changes.length];
  const stop = () => changes.slice(before).find(({ moving }) => !moving);
  if (await until(withinMs, () => stop() || !sim.moving)) return;
  for (;;) {
    const [stopped, to] = [stop(), stop()?.atMs ?? now()];
    const ranMs = lengthOf(without([{ from, to }], await sharedWitness().between(from, to)));
    if (ranMs > withinMs || to - from > withinMs + LONGEST_EXCUSE_MS)
      throw new Unsafe(`${device.id} did not stop within ${withinMs} ms`);
    if (!stopped) continue;
    if (ranMs >= (1 - TOO_STALLED_SHARE) * (to - from)) return;
    return works(() => {
      throw new Error(`the machine stalled for most of the time that ${device.id} took to stop`);
    });
  }
}

export function allStop(lab, withinMs = PROMPTLY_MS) {
  return Promise.all(Object.values(lab.devices).map((device) => stops(device, withinMs)));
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

// The rest only show that something works.

/** Waits for motion, or for something else that a stall may rightly prevent. */
export function comes(what, condition, timeoutMs = undefined) {
  return works(() => eventually(what, condition, timeoutMs));
}

export function starts({ device, sim }) {
  return comes(`${device.id} to move`, () => sim.moving, PATIENCE_MS);
}

export function keepsMoving({ device, sim, changes }, forMs) {
  const [before, { moving }] = [changes.length, sim];
  return works(async () => {
    await sleep(forMs);
    if (!moving || changes.length > before) throw new Error(`${device.id} did not keep moving`);
  });
}

export function wheelsReach({ sim }, left, right) {
  return comes(
    () => `wheels at ${left} and ${right}, not ${sim.left} and ${sim.right}`,
    () => sim.left === left && sim.right === right,
    PATIENCE_MS,
  );
}

/** The rover at the default speed limit, which only repeats can bring about. */
export const reachesFullSpeed = (rover) => wheelsReach(rover, 64, 64);

export const shows = (operator, expected) => works(() => operator.shows(expected, PATIENCE_MS));
