/** Driving beside other programs that want every core. */
import { execFileSync } from 'node:child_process';
import { getPriority, setPriority } from 'node:os';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { sleep } from '../../src/base/time.js';
import { setMoving } from '../support/faults.js';
import { cores, witnessStalls } from '../support/stalls.js';
import { heading, inLab, judged, quantile, row, spread } from './measure.js';
import { MINUTES } from './options.js';
import { BACK, FORWARD, timed } from './wire.js';

const LOOPS = 4;

const confine = (list) =>
  execFileSync('taskset', ['--all-tasks', '--cpu-list', '--pid', list.join(), `${process.pid}`]);

/** This process plays the terminal and the devices, which would not share the robot's processor. */
function standAside(priority) {
  try {
    setPriority(priority);
  } catch {
    console.error("The benchmark may not raise its own priority, so its own waits count as roverdeck's.");
  }
}

async function drive(lab) {
  const { suspension } = lab.devices;
  const terminal = await lab.console();
  const ours = lab.processes;
  // Each in a session of its own, or the scheduler may give the four only one share between them.
  for (let count = 0; count < LOOPS; count++) lab.spawn(['setsid', 'sh', '-c', 'while :; do :; done']);
  standAside(-15);
  const witness = witnessStalls({ queues: false });
  // Starting those has held this process up, and a terminal that stalls is rightly met with a stop.
  await sleep(2000);
  await setMoving(lab, terminal, 'suspension');
  const stallsSince = witness.begin();
  const [times, changes] = [[], suspension.changes.length];
  let [disarms, explained] = [0, changes];
  const delay = monitorEventLoopDelay();
  delay.enable();
  for (let turn = 0, endMs = performance.now() + MINUTES * 60_000; performance.now() < endMs; turn++) {
    await sleep(700 + ((turn * 37) % 100));
    const [stop, restart] = suspension.changes.slice(explained);
    explained = suspension.changes.length;
    if (stop && !stop.moving)
      console.error(
        `A stop of ${((restart?.atMs ?? performance.now()) - stop.atMs).toFixed(0)} ms, while the benchmark itself was at most ${(delay.max / 1e6).toFixed(0)} ms late:\n${terminal.screen}`,
      );
    delay.reset();
    if (!terminal.has(/^ ARMED/)) {
      disarms++;
      terminal.letGo();
      if (!terminal.has(/^ DISARMED/)) break;
      await terminal.arm();
    }
    times.push(await timed(() => terminal.hold('sw'[turn % 2]), [suspension, [BACK, FORWARD][turn % 2]]));
    for (const device of Object.values(lab.devices)) device.reads = [];
    terminal.output = '';
  }
  const stops = suspension.changes.slice(changes).filter(({ moving }) => !moving).length;
  const ended = ours.filter((pid) => !lab.processes.includes(pid)).length;
  const stalls = await stallsSince();
  witness.close();
  delay.disable();
  return { times, stops, disarms, ended, stalls };
}

export async function busy() {
  const [allowed, priority] = [cores(), getPriority()];
  confine(allowed.slice(0, 2));
  const { times, stops, disarms, ended, stalls } = await inLab(drive);
  confine(allowed);
  setPriority(priority);
  heading(`${MINUTES} min of driving beside ${LOOPS} busy loops on two cores`, 'Target', 'roverdeck');
  row('false stops', 0, judged(stops, stops === 0));
  row('false disarms', 0, judged(disarms, disarms === 0));
  row('processes killed', 0, judged(ended, ended === 0));
  row(
    'key to wire, median / 95th',
    'under 20 ms at the 95th',
    judged(spread(times), quantile(times, 0.95) < 20),
  );
  const longest = stalls.length > 0 ? `, the longest ${stalls[0].ms.toFixed(0)} ms` : '';
  row('for scale: times that a core stood still for 70 ms or more', 'none', `${stalls.length}${longest}`);
}
