import { sleep } from '../../src/base/time.js';
import { eventually } from '../support/lab.js';
import { inLab, judged, PROGRAMS, quantile, row, spread } from './measure.js';

const KEYS = 300;
const SPACES = 60;
/** Steps through every phase of the frame and the stream. */
const pause = (count) => sleep(40 + ((count * 37) % 50));

/** Types a key, and gives the time until each device has read its bytes. */
async function timed(terminal, key, wanted) {
  for (const [device] of wanted) device.reads = [];
  const typedAt = performance.now();
  terminal.type(key);
  const arrivals = () =>
    wanted.map(([device, data]) => device.reads.find((read) => read.data.includes(data))?.atMs);
  await eventually(`the bytes for "${key}"`, () => arrivals().every(Boolean));
  return Math.max(...arrivals()) - typedAt;
}

async function keyTimes(terminal, device, bytesFor) {
  const times = [];
  for (let count = 0; count < KEYS; count++) {
    const key = 'ws'[count % 2];
    times.push(await timed(terminal, key, [[device, bytesFor[key]]]));
    await pause(count);
  }
  return times;
}

async function consoleTimes(lab) {
  const { suspension, multivator, kmc, battlecreek } = lab.devices;
  const terminal = await lab.console();
  await terminal.arm();
  terminal.emulating = false;
  const keys = await keyTimes(terminal, suspension, { w: Buffer.of(1, 0x15), s: Buffer.of(1, 0x95) });
  const stops = [
    [suspension, Buffer.alloc(4)],
    [kmc, Buffer.from('a50000000000000000', 'hex')],
    [multivator, 'Estop'],
    [battlecreek, 'stop'],
  ];
  const spaces = [];
  for (let count = 0; count < SPACES; count++) {
    terminal.type('3w');
    await eventually('motion', () => kmc.sim.moving);
    await pause(count);
    spaces.push(await timed(terminal, ' ', stops));
    for (const key of 'ryr') await (await sleep(100), terminal.type(key));
  }
  return { keys, spaces };
}

export async function latency() {
  const bare = await inLab(async (lab) => {
    const terminal = lab.terminal([
      process.execPath,
      'test/bench/bare.js',
      lab.devices.suspension.address,
      'keys',
    ]);
    await terminal.shows('ready');
    return keyTimes(terminal, lab.devices.suspension, { w: 'w', s: 's' });
  });
  const ours = await inLab(consoleTimes);
  const ink = await inLab(consoleTimes, { bin: PROGRAMS.baseline });
  for (const [name, title] of [
    ['keys', 'key to bytes on the wire'],
    ['spaces', 'Space to a stop at all four devices'],
  ]) {
    const met = quantile(ours[name], 0.5) <= 3 && quantile(ours[name], 0.95) <= 20;
    row(
      `${title}, median / 95th`,
      '3 / 20 ms',
      judged(spread(ours[name]), met),
      `bare script ${spread(bare)}; Ink's defaults ${spread(ink[name])}`,
    );
  }
}
