/** What a console and its processes use, and how that is judged. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { sleep } from '../../src/base/time.js';
import { inBaseline } from './baseline.js';
import { cpuMs, inLab, judged, memoryMb, row, sum, wakeUps } from './measure.js';
import { QUICK } from './options.js';

/** Drives the car, turning another way every two seconds, so that the screen always has something new. */
export async function drive(lab, terminal, forMs) {
  for (let turn = 0; turn < forMs / 2000; turn++) {
    terminal.hold('qsezcw'[turn % 6]);
    await sleep(2000);
    if (!lab.devices.kmc.sim.moving)
      console.error('The car stopped in mid-run, so these figures may be low.');
  }
}

function nameOf(pid) {
  const words = readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0');
  return basename(words.find((word) => /\.c?js$/.test(word)) ?? words[0]);
}

/** What each of the lab's processes uses during `work`. The simulators live in this one, and are not among them. */
export async function usage(lab, terminal, work) {
  const before = lab.processes.map((pid) => ({ pid, cpuMs: cpuMs(pid), wakeUps: wakeUps(pid) }));
  const [bytes, startedAt] = [terminal.bytes, performance.now()];
  await work();
  const ms = performance.now() - startedAt;
  const processes = before.map(({ pid, ...was }) => ({
    name: pid === terminal.pid ? 'console' : nameOf(pid),
    cpu: ((cpuMs(pid) - was.cpuMs) / ms) * 100,
    wakeUps: ((wakeUps(pid) - was.wakeUps) / ms) * 1000,
    mb: memoryMb(pid),
  }));
  const [cpu, woken, mb] = ['cpu', 'wakeUps', 'mb'].map((field) => sum(processes.map((each) => each[field])));
  return { processes, name: 'all', cpu, wakeUps: woken, mb, kBs: (terminal.bytes - bytes) / ms };
}

/** The target is a fixed `most`, or a `ceiling` that multiplies the baseline's figure. */
export function compare(title, [ours, base], unit, places, { most, ceiling } = {}) {
  const show = (value) => (value === undefined ? undefined : `${value.toFixed(places)}${unit}`);
  const target = most ? `${most}${unit}` : ceiling ? `${ceiling} times` : 'none';
  const missed = ours > (most ?? ceiling * base);
  row(title, target, judged(show(ours), !missed), show(base), base ? (ours / base).toFixed(2) : undefined);
}

/**
 * Runs `work` on this build and on the baseline at once, so that the machine's wandering speed is the same for both.
 * It is given a function that waits until the other has called it as often.
 */
export function sideBySide(work) {
  let release;
  const together = () =>
    new Promise((resolve) => {
      if (!release && !QUICK) return void (release = resolve);
      release?.();
      release = undefined;
      resolve();
    });
  const run = (lab) => work(lab, together);
  // The baseline comes first, since it may have to be built.
  const base = inBaseline(run);
  return Promise.all([inLab(run), base]);
}
