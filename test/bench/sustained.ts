/** The load of a long drive, once V8 has compiled what it will. */
import { sleep } from '../../src/base/time.js';
import { setMoving } from '../support/faults.js';
import { BASELINE, CEILINGS } from './baseline.js';
import { heading } from './measure.js';
import { QUICK } from './options.js';
import { compare, drive, sideBySide, usage } from './usage.js';

const [WARM_UP_MS, WINDOW_MS] = QUICK ? [10_000, 6000] : [120_000, 20_000];

async function session(lab, together) {
  const terminal = await lab.console([], { columns: 80, rows: 24 });
  await setMoving(lab, terminal, 'kmc');
  await together();
  await drive(lab, terminal, WARM_UP_MS);
  const driving = await usage(lab, terminal, () => drive(lab, terminal, WINDOW_MS));
  terminal.letGo();
  terminal.type('\x1b');
  await terminal.shows('DISARMED');
  await sleep(2000);
  return { driving, idle: await usage(lab, terminal, () => sleep(WINDOW_MS)) };
}

export async function sustained() {
  const runs = await sideBySide(session);
  const of = (phase, field) => runs.map((run) => run?.[phase][field]);
  heading(`After ${WARM_UP_MS / 1000} s of driving`, 'Target', 'roverdeck', BASELINE, 'Ratio');
  compare('processor, driving', of('driving', 'cpu'), '%', 1, { ceiling: CEILINGS.processor });
  compare('processor, disarmed and idle', of('idle', 'cpu'), '%', 1, { ceiling: CEILINGS.processor });
  compare('memory (PSS) after driving', of('driving', 'mb'), ' MB', 0, { ceiling: CEILINGS.memory });
}
