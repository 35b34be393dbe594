/** The fleet console, on real controllers and on many light stand-ins. */
import { writeFileSync } from 'node:fs';
import { indexes } from '../../src/base/range.js';
import { sleep } from '../../src/base/time.js';
import { eventually, Lab } from '../support/lab.js';
import { insist } from '../support/operator.js';
import { handOverAll, servedCar } from '../support/served-cars.js';
import { cpuMs, heading, inLab, judged, quantile, row, within } from './measure.js';
import { QUICK } from './options.js';
import { standIn } from './stand-ins.js';
import { median, pause } from './wire.js';

const [SETTLE_MS, WINDOW_MS, SPACES] = QUICK ? [1000, 2000, 3] : [4000, 10_000, 15];
const SIZE = { columns: 120, rows: 30 };
const LOST_MS = 2000;
const START_MS = 60_000;
/** Real cars have a computer each, and these share one. A stop does not wait for the stream's next frame. */
const LIGHT = `
[kmc]
control_rate_hz = 20
vehicle_speed_rate_hz = 20
poll_allstate = false
[recording]
enabled = false
`;

/** Each robot has a `socket`, `moving()`, and `stoppedAt()`, which gives the time of its first stop since `forget()`. */
async function measure(lab, robots, flooder) {
  const sockets = [...robots, ...(flooder ? [flooder] : [])].flatMap(({ socket }) => ['--socket', socket]);
  const terminal = lab.open(['fleet', ...sockets], SIZE);
  terminal.patienceMs = 4000;
  await terminal.shows(new RegExp(`^ FLEET +${sockets.length / 2} DISARMED`), START_MS);
  flooder?.flood();
  if (flooder) await terminal.shows('1 FROZEN');
  await sleep(500);
  await handOverAll(terminal, robots.length);
  await sleep(SETTLE_MS);
  const [cpuBefore, bytesBefore, from] = [cpuMs(terminal.pid), terminal.bytes, performance.now()];
  await sleep(WINDOW_MS);
  const ms = performance.now() - from;
  const usage = {
    cpu: ((cpuMs(terminal.pid) - cpuBefore) / ms) * 100,
    kBs: (terminal.bytes - bytesBefore) / ms,
  };

  const times = [];
  for (const count of indexes(SPACES)) {
    await pause(count);
    // A car whose program the machine's load has stopped has no stop to time.
    const allMove = () => robots.every((robot) => robot.moving());
    if (!allMove()) {
      console.error(`Handing over again, on:\n${terminal.screen}`);
      await insist('every robot to move', () => terminal.tap('i'), allMove, terminal);
    }
    for (const robot of robots) robot.forget();
    const pressedAt = performance.now();
    terminal.type(' ');
    const all = await within(LOST_MS, () => robots.every((robot) => robot.stoppedAt()));
    times.push(all ? Math.max(...robots.map((robot) => robot.stoppedAt())) - pressedAt : LOST_MS);
    await terminal.shows(new RegExp(`^ FLEET.* ${robots.length} E-STOP`));
    await terminal.press('r', 'Clear the e-stop');
    await terminal.press('y', new RegExp(`^ FLEET.* ${robots.length} DISARMED`));
    await handOverAll(terminal, robots.length);
  }
  terminal.kill('SIGKILL');
  return { ...usage, times };
}

/** Timed to the first zero that each simulated car reads. */
async function withControllers(count) {
  const labs = [];
  try {
    const robots = [];
    for (const index of indexes(count)) {
      labs.push(await Lab.with('kmc'));
      const config = labs.at(-1).file('light.toml');
      writeFileSync(config, LIGHT);
      const { socket, kmc } = await servedCar(labs.at(-1), `car${index + 1}`, '--config', config);
      const forget = () => Object.assign(kmc, { reads: [], changes: [{ moving: true }] });
      robots.push({
        socket,
        forget,
        moving: () => kmc.sim.moving,
        stoppedAt: () => kmc.changes.find(({ moving }) => !moving)?.atMs,
      });
    }
    return await measure(labs[0], robots);
  } finally {
    for (const lab of labs) await lab.close();
  }
}

/** Timed to the e-stop that each stand-in reads. */
function withStandIns(count, flooded) {
  async function work(lab) {
    const { planner } = await servedCar(lab, 'sample');
    await eventually('a live KMC', () => planner.snapshot.devices[0].telemetry.battery);
    const { pid } = lab.spawn(['sleep', 'infinity']).child;
    const names = indexes(count + Number(flooded)).map((index) => `car${index + 1}`);
    const all = await Promise.all(names.map((name) => standIn(lab.file(`${name}.sock`), name, planner, pid)));
    const robots = all.slice(0, count).map((each) => ({
      socket: each.socket,
      moving: each.moving,
      forget: () => (each.stoppedAtMs = undefined),
      stoppedAt: () => each.stoppedAtMs,
    }));
    return measure(lab, robots, all[count]).finally(() => all.forEach((each) => each.close()));
  }
  return inLab(work, { ids: ['kmc'] });
}

export async function fleet() {
  heading(
    'Fleet, all driving, at 120×30',
    'Target',
    'Space to the last robot, median / worst',
    'Console, of a core',
    'Terminal output',
  );
  /** `smaller` is the result for a quarter as many. */
  function report(title, mostMs, result, smaller) {
    const { times, cpu, kBs } = result;
    const worst = quantile(times, 1);
    row(
      title,
      `${mostMs} ms${smaller ? '; 4 times the cost of the row above' : ''}`,
      judged(`${median(times).toFixed(1)} / ${worst.toFixed(1)} ms`, worst <= mostMs),
      judged(`${cpu.toFixed(1)}%`, !smaller || cpu <= 4 * smaller.cpu),
      judged(`${kBs.toFixed(2)} kB/s`, !smaller || kBs <= 4 * smaller.kBs),
    );
    return result;
  }
  const quarter = report('25 stand-ins', 100, await withStandIns(25, false));
  report('100 stand-ins', 100, await withStandIns(100, false), quarter);
  report('100 stand-ins, and one that floods', 100, await withStandIns(100, true));
  const four = report('4 controllers', 50, await withControllers(4));
  report('16 controllers', 50, await withControllers(16), four);
}
