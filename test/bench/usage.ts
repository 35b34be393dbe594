/** What a console and its processes use, and how that is judged. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { sleep } from '../../src/base/time.js';
import { BASELINE } from './baseline.js';
import { cpuMs, judged, memoryMb, row, sum, wakeUps } from './measure.js';

export const TARGETS = {
  driving: { most: 10, share: 2 / 3 },
  idle: { most: 5, share: 0.45 },
  mb: { most: 125 },
};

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

/** A figure meets its target if it is at `most`, or at that `share` of the baseline's. */
export function compare(title, [ours, base], unit, places, { most, share } = {}) {
  const show = (value) => (value === undefined ? undefined : `${value.toFixed(places)}${unit}`);
  const target = most ? `${most}${unit}${share ? `, or ${share.toFixed(2)} of ${BASELINE}` : ''}` : 'none';
  row(title, target, judged(show(ours), !most || ours <= most || ours <= share * base), show(base));
}
