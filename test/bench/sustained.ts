/** The load of a long drive, once V8 has compiled what it will. */
import { sleep } from '../../src/base/time.js';
import { setMoving } from '../support/faults.js';
import { BASELINE, inBaseline } from './baseline.js';
import { heading, inLab } from './measure.js';
import { QUICK } from './options.js';
import { compare, drive, TARGETS, usage } from './usage.js';

const [WARM_UP_MS, WINDOW_MS] = QUICK ? [10_000, 6000] : [180_000, 60_000];

async function session(lab) {
  const terminal = await lab.console([], { columns: 80, rows: 24 });
  await setMoving(lab, terminal, 'kmc');
  await drive(lab, terminal, WARM_UP_MS);
  const driving = await usage(lab, terminal, () => drive(lab, terminal, WINDOW_MS));
  terminal.letGo();
  terminal.type('\x1b');
  await terminal.shows('DISARMED');
  await sleep(2000);
  return { driving, idle: await usage(lab, terminal, () => sleep(WINDOW_MS)) };
}

export async function sustained() {
  // The two run at once, so that the machine's wandering speed is the same for both.
  const runs = await Promise.all([inLab(session), inBaseline(session)]);
  const of = (phase, field) => runs.map((run) => run?.[phase][field]);
  heading(`After ${WARM_UP_MS / 1000} s of driving`, 'Target', 'roverdeck', BASELINE);
  compare('processor, driving', of('driving', 'cpu'), '%', 1, TARGETS.driving);
  compare('processor, disarmed and idle', of('idle', 'cpu'), '%', 1, TARGETS.idle);
  compare('memory (PSS) after driving', of('driving', 'mb'), ' MB', 0, TARGETS.mb);
}
