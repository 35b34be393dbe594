/** Ways to look at a process from outside, and the table that the figures go in. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { ALL, BIN, Lab } from '../support/lab.js';

export const PROGRAMS = {
  tuned: BIN,
  baseline: resolve('node_modules/.cache/roverdeck-bench/baseline/cli.js'),
};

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

export async function inLab(work, { ids = ALL, bin = BIN } = {}) {
  const lab = await Lab.with(...ids);
  lab.bin = bin;
  // Under CI, Ink's defaults would draw nothing.
  delete lab.env.CI;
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
  console.log(`| ${cells.join(' | ')} |`);
}

export function judged(figure, met) {
  if (!met) process.exitCode = 1;
  return met ? figure : `${figure} **MISSED**`;
}
