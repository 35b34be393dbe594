/** Whether a longer run, or more observers, make the controller slower or larger. */
import { readFileSync, rmSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { sleep } from '../../src/base/time.js';
import { eventually } from '../support/lab.js';
import { heading, inLab, judged, memoryMb, row, spread, sum } from './measure.js';
import { QUICK } from './options.js';
import { keyTimes, median } from './wire.js';

/** Within its first minute a process is still compiling its code and filling its plots. */
const SHORT_MS = QUICK ? 2000 : 60_000;
const OBSERVERS = 10;

async function heapMb(lab, pid) {
  const file = lab.file(`heap-${pid}`);
  process.kill(pid, 'SIGUSR2');
  await eventually('the heap size', () => statSync(file, { throwIfNoEntry: false })?.size);
  const mb = Number(readFileSync(file)) / 1e6;
  rmSync(file);
  return mb;
}

async function phases(lab) {
  const terminal = await lab.console([], {
    env: { NODE_OPTIONS: `--require ${resolve('test/bench/probe.cjs')}` },
  });
  const [[controller], ours] = [lab.controllers, lab.processes];
  async function after(ms) {
    await terminal.arm();
    await keyTimes(terminal, lab.devices.suspension, ms - SHORT_MS);
    const seenMb = [];
    const sampler = setInterval(() => seenMb.push(memoryMb(controller, 'Anonymous')), SHORT_MS / 20);
    const times = await keyTimes(terminal, lab.devices.suspension, SHORT_MS);
    clearInterval(sampler);
    const ownMb = memoryMb(controller, 'Anonymous');
    const pssMb = sum(ours.map((pid) => memoryMb(pid)));
    const heaps = { heapMb: await heapMb(lab, controller), consoleMb: await heapMb(lab, terminal.pid) };
    // A collection is a stall, from which the console must recover.
    await sleep(500);
    return { times, ownMb, seenMb, pssMb, ...heaps };
  }
  const short = await after(SHORT_MS);
  const long = await after(9 * SHORT_MS);
  for (let count = 0; count < OBSERVERS; count++) {
    const observer = lab.open(['attach', '--observe']);
    await observer.shows('SPACE e-stop');
    observer.emulating = false;
  }
  await sleep(2000);
  return { short, long, watched: await after(SHORT_MS) };
}

export async function level() {
  const { short, long, watched } = await inLab(phases);
  const seconds = SHORT_MS / 1000;
  heading(
    'Figure',
    'Target',
    `After ${seconds} s`,
    `After ${10 * seconds} s`,
    `Then with ${OBSERVERS} observers`,
  );
  const line = (title, target, show, isLevel) =>
    row(
      title,
      target,
      show(short),
      judged(show(long), isLevel(long, short)),
      judged(show(watched), isLevel(watched, long)),
    );
  line(
    'key to wire, median / 95th',
    'median grows under 0.5 ms',
    ({ times }) => spread(times),
    (now, was) => median(now.times) < median(was.times) + 0.5,
  );
  line(
    'PSS of console, controller and guardian',
    '125 MB',
    ({ pssMb }) => `${pssMb.toFixed(0)} MB`,
    ({ pssMb }) => pssMb <= 125,
  );
  for (const [title, field] of [
    ["controller's heap after collection", 'heapMb'],
    ["controller's own resident memory", 'ownMb'],
    ["console's heap after collection", 'consoleMb'],
  ])
    line(
      title,
      'grows under 10%',
      (phase) => `${phase[field].toFixed(1)} MB`,
      (now, was) => now[field] < 1.1 * was[field],
    );
  const range = ({ seenMb }) => `${Math.min(...seenMb).toFixed(1)} to ${Math.max(...seenMb).toFixed(1)} MB`;
  row(
    `controller's own resident memory through the last ${seconds} s`,
    'none',
    ...[short, long, watched].map(range),
  );
}
