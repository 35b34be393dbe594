import { fileURLToPath } from 'node:url';
import { sleep } from '../../src/base/time.js';
import { ALL, eventually } from '../support/lab.js';
import { BASELINE, inBaseline } from './baseline.js';
import { cpuMs, heading, inLab, judged, quantile, row } from './measure.js';

const CPU_WINDOW_MS = 3000;
const RESOLUTION_MS = 0.01;

async function watch(lab, rateHz) {
  const reader = lab.spawn([process.execPath, fileURLToPath(new URL('stream-reader.js', import.meta.url))]);
  await eventually('the reader', () => reader.stdout.includes('\n'));
  const terminal = await lab.console(['--kmc', reader.stdout.trim(), '--kmc-rate', String(rateHz)]);
  await terminal.arm();
  terminal.emulating = false;
  terminal.type('3');
  terminal.hold('w');
  await sleep(2000);
  const [pid] = lab.controllers;
  const cpuBefore = cpuMs(pid);
  await sleep(CPU_WINDOW_MS);
  const cpu = ((cpuMs(pid) - cpuBefore) / CPU_WINDOW_MS) * 100;

  const { times, moving } = JSON.parse((await reader.ended).stdout.split('\n')[1]);
  const measuredHz = ((times.length - 1) / (times.at(-1) - times[0])) * 1000;
  const errorMs = quantile(
    times.slice(1).map((atMs, index) => Math.abs(atMs - times[index] - 1000 / rateHz)),
    0.5,
  );
  const onTime = moving && Math.abs(measuredHz / rateHz - 1) <= 0.002;
  return {
    onTime,
    errorMs,
    text: `${measuredHz.toFixed(2)} Hz, ${errorMs.toFixed(3)} ms, ${cpu.toFixed(0)}% of a core`,
  };
}

export async function stream() {
  const options = { ids: ALL.filter((id) => id !== 'kmc') };
  heading("KMC stream: rate, median period error, controller's load", 'Target', 'roverdeck', BASELINE);
  for (const rateHz of [100, 1000]) {
    // The machine's noise is as large as the difference, so each gets three turns and its middle one counts.
    const runs = [[], []];
    for (let turn = 0; turn < 3; turn++)
      for (const [index, run] of [inLab, inBaseline].entries())
        runs[index].push(await run((lab) => watch(lab, rateHz), options));
    const [ours, base] = runs.map((each) => each.toSorted((a, b) => a?.errorMs - b?.errorMs)[1]);
    const met = runs[0].every(({ onTime }) => onTime) && !(ours.errorMs > base?.errorMs + RESOLUTION_MS);
    row(
      `at ${rateHz} Hz`,
      `within 0.2%; no worse than ${BASELINE}, to ${RESOLUTION_MS} ms`,
      judged(ours.text, met),
      base?.text,
    );
  }
}
