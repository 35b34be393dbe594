import { resolve } from 'node:path';
import { sleep } from '../../src/base/time.js';
import { setMoving } from '../support/faults.js';
import { BASELINE, inBaseline } from './baseline.js';
import { cpuMs, heading, inLab, row } from './measure.js';
import { QUICK } from './options.js';
import { compare, drive, TARGETS, usage } from './usage.js';
import { median } from './wire.js';

const [SETTLE_MS, IDLE_MS, DRIVE_MS] = QUICK ? [4000, 5000, 6000] : [6000, 8000, 12_000];
const SMALL = { columns: 80, rows: 24, mostKBs: 2 };
const LARGE = { columns: 160, rows: 45, mostKBs: 8 };

const session = (size) => async (lab) => {
  const terminal = await lab.console([], size);
  await sleep(SETTLE_MS);
  const idle = await usage(lab, terminal, () => sleep(IDLE_MS));
  await setMoving(lab, terminal, 'kmc');
  const driving = await usage(lab, terminal, () => drive(lab, terminal, DRIVE_MS));
  return { idle, driving };
};

async function startMs(lab) {
  const startedAt = performance.now();
  await lab.open(lab.flags).shows('SPACE e-stop');
  return performance.now() - startedAt;
}

async function starts() {
  const [ours, base] = [[], []];
  for (let count = 0; count < 5; count++) {
    ours.push(await inLab(startMs));
    base.push(await inBaseline(startMs));
  }
  return [median(ours), median(base)];
}

async function bareTimer(lab) {
  const { child } = lab.spawn([process.execPath, resolve('test/bench/bare-timer.js')]);
  await sleep(2000);
  const before = cpuMs(child.pid);
  await sleep(DRIVE_MS);
  return ((cpuMs(child.pid) - before) / DRIVE_MS) * 100;
}

async function shares() {
  const phases = await inLab(session(SMALL));
  heading('Phase', 'Process', 'Of a core', 'Wake-ups a second', 'PSS', 'Terminal output');
  for (const [phase, all] of Object.entries(phases))
    for (const { name, cpu, wakeUps, mb, kBs } of [...all.processes, all])
      row(
        phase,
        name,
        `${cpu.toFixed(1)}%`,
        wakeUps.toFixed(0),
        `${mb.toFixed(0)} MB`,
        kBs && `${kBs.toFixed(2)} kB/s`,
      );
  console.log(`\nStart to first frame: ${(await starts())[0].toFixed(0)} ms`);
}

export async function load() {
  if (QUICK) return shares();
  // The machine's speed wanders, so the two take turns at going first.
  const small = [await inLab(session(SMALL)), await inBaseline(session(SMALL))];
  const large = [await inBaseline(session(LARGE)), await inLab(session(LARGE))].reverse();
  heading('All processes', 'Target', 'roverdeck', BASELINE);
  for (const [{ columns, rows, mostKBs }, runs] of [
    [SMALL, small],
    [LARGE, large],
  ]) {
    const of = (phase, field) => runs.map((run) => run[phase][field]);
    const at = `at ${columns}×${rows}`;
    compare(`processor, driving, ${at}`, of('driving', 'cpu'), '%', 1, TARGETS.driving);
    compare(`processor, disarmed and idle, ${at}`, of('idle', 'cpu'), '%', 1, TARGETS.idle);
    compare(`wake-ups a second, driving, ${at}`, of('driving', 'wakeUps'), '', 0);
    compare(`wake-ups a second, idle, ${at}`, of('idle', 'wakeUps'), '', 0);
    compare(`memory (PSS) after driving, ${at}`, of('driving', 'mb'), ' MB', 0, TARGETS.mb);
    compare(`terminal output, driving, ${at}`, of('driving', 'kBs'), ' kB/s', 2, { most: mostKBs });
    compare(`terminal output, idle, ${at}`, of('idle', 'kBs'), ' kB/s', 2);
  }
  compare('start to first frame, median of five', await starts(), ' ms', 0, { most: 500, share: 0.7 });
  compare('for scale: a bare Node timer that writes 100 times a second', [await inLab(bareTimer)], '%', 1);
}
