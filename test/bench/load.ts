import { sleep } from '../../src/base/time.js';
import { setMoving } from '../support/faults.js';
import { BASELINE, CEILINGS, inBaseline } from './baseline.js';
import { heading, inLab, row } from './measure.js';
import { QUICK } from './options.js';
import { compare, drive, sideBySide, usage } from './usage.js';
import { median } from './wire.js';

const [SETTLE_MS, IDLE_MS, DRIVE_MS] = QUICK ? [4000, 5000, 6000] : [6000, 8000, 12_000];
const STARTS = 9;
const SMALL = { columns: 80, rows: 24, mostKBs: 2 };
const LARGE = { columns: 160, rows: 45, mostKBs: 8 };

const session = (size) => async (lab, together) => {
  const terminal = await lab.console([], size);
  await together();
  await sleep(SETTLE_MS);
  const idle = await usage(lab, terminal, () => sleep(IDLE_MS));
  await setMoving(lab, terminal, 'kmc');
  await together();
  const driving = await usage(lab, terminal, () => drive(lab, terminal, DRIVE_MS));
  // One that ended first would leave the other a larger share of the pages that they have in common.
  await together();
  return { idle, driving };
};

async function startMs(lab) {
  const startedAt = performance.now();
  await lab.open(lab.flags).shows('SPACE e-stop');
  return performance.now() - startedAt;
}

async function starts() {
  const [ours, base] = [[], []];
  for (let count = 0; count < STARTS; count++) {
    ours.push(await inLab(startMs));
    base.push(await inBaseline(startMs));
  }
  return [median(ours), median(base)];
}

async function shares() {
  const [phases] = await sideBySide(session(SMALL));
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
  heading('All processes', 'Target', 'roverdeck', BASELINE, 'Ratio');
  for (const size of [SMALL, LARGE]) {
    const { columns, rows, mostKBs } = size;
    const runs = await sideBySide(session(size));
    const of = (phase, field) => runs.map((run) => run[phase][field]);
    const at = `at ${columns}×${rows}`;
    compare(`processor, driving, ${at}`, of('driving', 'cpu'), '%', 1, { ceiling: CEILINGS.processor });
    compare(`processor, disarmed and idle, ${at}`, of('idle', 'cpu'), '%', 1, {
      ceiling: CEILINGS.processor,
    });
    compare(`wake-ups a second, driving, ${at}`, of('driving', 'wakeUps'), '', 0);
    compare(`wake-ups a second, idle, ${at}`, of('idle', 'wakeUps'), '', 0);
    compare(`memory (PSS) after driving, ${at}`, of('driving', 'mb'), ' MB', 0, { ceiling: CEILINGS.memory });
    compare(`terminal output, driving, ${at}`, of('driving', 'kBs'), ' kB/s', 2, { most: mostKBs });
    compare(`terminal output, idle, ${at}`, of('idle', 'kBs'), ' kB/s', 2);
  }
  compare(`start to first frame, median of ${STARTS}`, await starts(), ' ms', 0, {
    ceiling: CEILINGS.startUp,
  });
}
