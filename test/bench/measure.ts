/** Ways to look at a process from outside, and the table that the figures go in. */
import { readdirSync, readFileSync } from 'node:fs';
import { ALL, BIN, eventually, Lab } from '../support/lab.js';

export const sum = (values) => values.reduce((a, b) => a + b, 0);
export const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)];
export const spread = (values) =>
  `${quantile(values, 0.5).toFixed(1)} / ${quantile(values, 0.95).toFixed(1)} ms`;

/** User and system time of all threads. The kernel counts it in hundredths of a second. */
export function cpuMs(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) * 10;
}

export function peakMb(pid) {
  return (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) * 1024) / 1e6;
}

/** With `Pss`, a page that several processes share counts in part for each. `Anonymous` leaves files out. */
export function memoryMb(pid, field = 'Pss') {
  const rollup = readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8');
  return (Number(new RegExp(`^${field}:\\s*(\\d+)`, 'm').exec(rollup)[1]) * 1024) / 1e6;
}

/** How often any of its threads has gone to sleep, and so been woken. */
export function wakeUps(pid) {
  const of = (task) =>
    /^voluntary\D+(\d+)/m.exec(readFileSync(`/proc/${pid}/task/${task}/status`, 'utf8'))[1];
  return sum(readdirSync(`/proc/${pid}/task`).map((task) => Number(of(task))));
}

/** Whether `condition` comes true in time. */
export function within(timeoutMs, condition) {
  return eventually('', condition, timeoutMs).then(
    () => true,
    () => false,
  );
}

export async function inLab(work, { ids = ALL, bin = BIN } = {}) {
  const lab = await Lab.with(...ids);
  lab.bin = bin;
  try {
    return await work(lab);
  } finally {
    await lab.close();
  }
}

export function heading(...titles) {
  console.log(`\n| ${titles.join(' | ')} |\n|${'---|'.repeat(titles.length)}`);
}

export function row(...cells) {
  console.log(`| ${cells.map((cell) => cell ?? '-').join(' | ')} |`);
}

export function judged(figure, met) {
  if (!met) process.exitCode = 1;
  return met ? figure : `${figure} **MISSED**`;
}
