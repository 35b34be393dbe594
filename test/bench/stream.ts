import { Framer } from '../../src/devices/kmc/protocol.js';
import { sleep } from '../../src/time.js';
import { setMoving } from '../support/faults.js';
import { cpuMs, inLab, judged, quantile, row } from './measure.js';

const WINDOW_MS = 10_000;

async function watch(kmc, rateHz, pid) {
  await sleep(2000);
  kmc.reads = [];
  const cpuBefore = cpuMs(pid);
  await sleep(WINDOW_MS);
  const cpu = ((cpuMs(pid) - cpuBefore) / WINDOW_MS) * 100;
  const framer = new Framer('host');
  const times = kmc.reads.flatMap(({ atMs, data }) =>
    framer.push(data).flatMap(({ bytes }) => (bytes[0] === 0xa5 ? atMs : [])),
  );
  const measuredHz = ((times.length - 1) / (times.at(-1) - times[0])) * 1000;
  const errorMs = quantile(
    times.slice(1).map((atMs, index) => Math.abs(atMs - times[index] - 1000 / rateHz)),
    0.5,
  );
  const met = Math.abs(measuredHz / rateHz - 1) <= 0.002 && errorMs <= 0.1;
  return { met, text: `${measuredHz.toFixed(2)} Hz, ${errorMs.toFixed(3)} ms, ${cpu.toFixed(0)}% of a core` };
}

export async function stream() {
  for (const rateHz of [100, 1000]) {
    const ours = await inLab(async (lab) => {
      const terminal = await lab.console(['--kmc-rate', String(rateHz)]);
      await setMoving(lab, terminal, 'kmc');
      terminal.emulating = false;
      return watch(lab.devices.kmc, rateHz, lab.controllers[0]);
    });
    const plain = await inLab((lab) => {
      const { child } = lab.spawn([
        process.execPath,
        'test/bench/bare.js',
        lab.devices.kmc.address,
        String(rateHz),
      ]);
      return watch(lab.devices.kmc, rateHz, child.pid);
    });
    row(
      `KMC stream at ${rateHz} Hz: rate, median period error, controller's load`,
      '0.2%, 0.1 ms, no busy-waiting',
      judged(ours.text, ours.met),
      `setInterval ${plain.text}`,
    );
  }
}
