/** Times from an input to its bytes at a simulator. */
import { sleep } from '../../src/base/time.js';
import { within } from './measure.js';

const LOST_MS = 1000;

/** Whether a read starts the rover's left wheel one way. Its top bit is the sign. */
const left = (from, to) => (data) =>
  data.some((byte, at) => at % 2 === 1 && data[at - 1] === 1 && byte >= from && byte <= to);
export const FORWARD = left(0x01, 0x7f);
export const BACK = left(0x81, 0xff);

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Steps through every phase of the frame and the stream. */
export const pause = (count) => sleep(40 + ((count * 37) % 50));

/** Does `act`, and gives the time until each `[device, test]` has a read that passes. What is lost counts as 1 s. */
export async function timed(act, ...wanted) {
  for (const [device] of wanted) device.reads = [];
  const actedAt = performance.now();
  act();
  const arrivals = () => wanted.map(([device, test]) => device.reads.find(({ data }) => test(data))?.atMs);
  return (await within(LOST_MS, () => arrivals().every(Boolean)))
    ? Math.max(...arrivals()) - actedAt
    : LOST_MS;
}

/** Taps w, s and x in turn, so that half the times are starts from rest and half are reversals. */
export async function keyTimes(terminal, rover, forMs, tests = { w: FORWARD, s: BACK }) {
  const times = [];
  for (let count = 0, endMs = performance.now() + forMs; performance.now() < endMs;) {
    for (const key of 'wsx') {
      if (key in tests) times.push(await timed(() => terminal.type(key), [rover, tests[key]]));
      else terminal.type(key);
      await pause(count++);
    }
  }
  return times;
}
