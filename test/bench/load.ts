import { readFileSync, rmSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { sleep } from '../../src/base/time.js';
import { eventually } from '../support/lab.js';
import { cpuMs, inLab, judged, peakMb, PROGRAMS, quantile, row } from './measure.js';

const WINDOW_MS = 20_000;

/** Drives the car, turning another way every two seconds, so that the screen always has something new. */
async function drive(lab, terminal, forMs) {
  for (let turn = 0; turn < forMs / 2000; turn++) {
    terminal.hold('wqsezc'[turn % 6]);
    await sleep(2000);
    // The baseline's collections can pause it long enough for the dead-man to stop a turn.
    if (lab.bin === PROGRAMS.tuned && !lab.devices.kmc.sim.moving)
      throw new Error('the car stopped in mid-run');
    for (const device of Object.values(lab.devices)) device.reads = [];
  }
}

async function armed(lab, options = {}) {
  const terminal = await lab.console([], options);
  await terminal.arm();
  terminal.type('3');
  terminal.emulating = false;
  return { terminal, pids: [terminal.pid, lab.controllers[0]] };
}

async function session(lab) {
  const { terminal, pids } = await armed(lab);
  const seen = { frames: 0, clears: 0, lastAt: 0 };
  terminal.pty.onData((data) => {
    if (data.replaceAll('\x1b[5n', '') === '') return;
    seen.frames += Number(performance.now() - seen.lastAt > 15);
    seen.clears += data.split(/\x1b\[[23]J/).length - 1;
    seen.lastAt = performance.now();
  });
  async function during(work) {
    const before = {
      bytes: terminal.bytes,
      frames: seen.frames,
      cpu: pids.map(cpuMs),
      atMs: performance.now(),
    };
    await work();
    const ms = performance.now() - before.atMs;
    const [consoleMs, controllerMs] = pids.map((pid, index) => cpuMs(pid) - before.cpu[index]);
    const frames = seen.frames - before.frames;
    return {
      kBs: (terminal.bytes - before.bytes) / ms,
      fps: (frames / ms) * 1000,
      frameMs: consoleMs / frames,
      cpu: ((consoleMs + controllerMs) / ms) * 100,
    };
  }
  await sleep(8000);
  const idle = await during(() => sleep(WINDOW_MS / 2));
  const driving = await during(() => drive(lab, terminal, WINDOW_MS));
  return { ...driving, idleKBs: idle.kBs, clears: seen.clears, mb: peakMb(pids[0]) + peakMb(pids[1]) };
}

async function startMs(bin) {
  const times = [];
  for (let count = 0; count < 5; count++) {
    const time = async (lab) => {
      const startedAt = performance.now();
      await lab.open(lab.flags).shows('SPACE e-stop');
      return performance.now() - startedAt;
    };
    times.push(await inLab(time, { bin }));
  }
  return quantile(times, 0.5);
}

export async function load() {
  // The machine's speed wanders, so the two take turns and each figure is the mean of two runs.
  const runs = [];
  for (const bin of [PROGRAMS.tuned, PROGRAMS.baseline, PROGRAMS.baseline, PROGRAMS.tuned])
    runs.push(await inLab(session, { bin }));
  const mean = (a, b) =>
    Object.fromEntries(Object.keys(a).map((field) => [field, (a[field] + b[field]) / 2]));
  const [ours, ink] = [mean(runs[0], runs[3]), mean(runs[1], runs[2])];
  [ours.startMs, ink.startMs] = [await startMs(PROGRAMS.tuned), await startMs(PROGRAMS.baseline)];
  const line = (title, target, field, unit, places, met) => {
    const show = (figures) => `${figures[field].toFixed(places)}${unit}`;
    row(title, target, judged(show(ours), met(ours[field])), `Ink's defaults ${show(ink)}`);
  };
  line('terminal output, driving', '5 kB/s', 'kBs', ' kB/s', 2, (value) => value <= 5);
  line('terminal output, idle', '1 kB/s', 'idleKBs', ' kB/s', 2, (value) => value <= 1);
  line('full clears after the first frame', '0', 'clears', '', 0, (value) => value === 0);
  line(
    'processor, both processes, driving',
    '20%, under half the baseline',
    'cpu',
    '%',
    1,
    (value) => value <= 20 && value < ink.cpu / 2,
  );
  line('frames a second, driving', '10', 'fps', '', 1, (value) => Math.round(value) >= 10);
  line("console's whole processor time per frame", '10 ms', 'frameMs', ' ms', 1, (value) => value <= 10);
  line('start to first frame', '1 s', 'startMs', ' ms', 0, (value) => value <= 1000);
  line('peak resident memory, both processes', '200 MB', 'mb', ' MB', 0, (value) => value <= 200);
}

async function heaps(lab) {
  const { terminal, pids } = await armed(lab, {
    env: { NODE_OPTIONS: `--require ${resolve('test/bench/probe.cjs')}` },
  });
  const sizes = [];
  for (const forMs of [WINDOW_MS, 9 * WINDOW_MS]) {
    await drive(lab, terminal, forMs);
    terminal.letGo();
    const files = pids.map((pid) => lab.file(`heap-${pid}`));
    for (const pid of pids) process.kill(pid, 'SIGUSR2');
    await eventually('the heap sizes', () =>
      files.every((file) => statSync(file, { throwIfNoEntry: false })?.size),
    );
    sizes.push(files.reduce((sum, file) => sum + Number(readFileSync(file)) / 1e6, 0));
    for (const file of files) rmSync(file);
    await sleep(1500);
    terminal.type('r');
  }
  return { text: `${sizes[0].toFixed(1)} then ${sizes[1].toFixed(1)} MB`, flat: sizes[1] < sizes[0] * 1.1 };
}

export async function heap() {
  const [ours, ink] = [await inLab(heaps), await inLab(heaps, { bin: PROGRAMS.baseline })];
  row(
    'heap after collection, both processes, at 20 s and 200 s',
    'flat (within 10%)',
    judged(ours.text, ours.flat),
    `Ink's defaults ${ink.text}`,
  );
}
