import { fileURLToPath } from 'node:url';
import { sleep } from '../../src/base/time.js';
import { ALL, eventually } from '../support/lab.js';
import { cpuMs, inLab, judged, quantile, row } from './measure.js';

const CPU_WINDOW_MS = 12_000;

/** `start` points a program at the reader's port, and gives the pid that streams. */
async function watch(lab, rateHz, start) {
  const reader = lab.spawn([process.execPath, fileURLToPath(new URL('stream-reader.js', import.meta.url))]);
  await eventually('the reader', () => reader.stdout.includes('\n'));
  const pid = await start(reader.stdout.trim());
  await sleep(3000);
  const cpuBefore = cpuMs(pid);
  await sleep(CPU_WINDOW_MS);
  const cpu = ((cpuMs(pid) - cpuBefore) / CPU_WINDOW_MS) * 100;

  const { times, moving } = JSON.parse((await reader.ended).stdout.split('\n')[1]);
  const measuredHz = ((times.length - 1) / (times.at(-1) - times[0])) * 1000;
  const errorMs = quantile(
    times.slice(1).map((atMs, index) => Math.abs(atMs - times[index] - 1000 / rateHz)),
    0.5,
  );
  const met = moving && Math.abs(measuredHz / rateHz - 1) <= 0.002 && errorMs <= 0.1;
  return { met, text: `${measuredHz.toFixed(2)} Hz, ${errorMs.toFixed(3)} ms, ${cpu.toFixed(0)}% of a core` };
}

export async function stream() {
  for (const rateHz of [100, 1000]) {
    const drive = (lab) => async (port) => {
      const terminal = await lab.console(['--kmc', port, '--kmc-rate', String(rateHz)]);
      await terminal.arm();
      terminal.emulating = false;
      terminal.type('3');
      terminal.hold('w');
      return lab.controllers[0];
    };
    const bare = (lab) => (port) =>
      lab.spawn([process.execPath, 'test/bench/bare.js', port, String(rateHz)]).child.pid;
    const ours = await inLab((lab) => watch(lab, rateHz, drive(lab)), {
      ids: ALL.filter((id) => id !== 'kmc'),
    });
    const plain = await inLab((lab) => watch(lab, rateHz, bare(lab)), { ids: [] });
    row(
      `KMC stream at ${rateHz} Hz: rate, median period error, controller's load`,
      '0.2%, 0.1 ms, no busy-waiting',
      judged(ours.text, ours.met),
      `setInterval ${plain.text}`,
    );
  }
}
