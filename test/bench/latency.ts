import { setMoving } from '../support/faults.js';
import { BASELINE, inBaseline } from './baseline.js';
import { heading, inLab, judged, quantile, row, spread } from './measure.js';
import { QUICK } from './options.js';
import { BACK, keyTimes, median, pause, timed } from './wire.js';

const KEYS_MS = QUICK ? 4000 : 10_000;
const SPACES = QUICK ? 5 : 21;

/** The median of the stops differs by about this much between two runs of one build. */
const RESOLUTION_MS = 0.5;

const has = (bytes) => (data) => data.includes(bytes);

async function consoleTimes(lab) {
  const { suspension, multivator, kmc, battlecreek } = lab.devices;
  const terminal = await lab.console();
  const stops = [
    [suspension, has(Buffer.alloc(4))],
    [kmc, has(Buffer.from('a50000000000000000', 'hex'))],
    [multivator, has('Estop')],
    [battlecreek, has('stop')],
  ];
  await terminal.arm();
  const keys = await keyTimes(terminal, suspension, KEYS_MS);
  const [firsts, spaces] = [[], []];
  for (let count = 0; count < SPACES; count++) {
    await setMoving(lab, terminal, 'kmc');
    await pause(count);
    terminal.letGo();
    spaces.push(await timed(() => terminal.type(' '), ...stops));
    await terminal.shows(/^ E-STOP/);
    await terminal.clear();
    terminal.type('1');
    await terminal.arm();
    await pause(count);
    firsts.push(await timed(() => terminal.type('s'), [suspension, BACK]));
  }
  return { keys, firsts, spaces };
}

async function bareTimes(lab) {
  const { suspension } = lab.devices;
  const terminal = lab.terminal([process.execPath, 'test/bench/bare.js', suspension.address]);
  await terminal.shows('ready');
  return keyTimes(terminal, suspension, KEYS_MS / 4, { w: has('w'), s: has('s') });
}

export async function latency() {
  const [ours, base] = [await inLab(consoleTimes), await inBaseline(consoleTimes)];
  heading('Median / 95th percentile', 'Target', 'roverdeck', BASELINE);
  for (const [name, title, medianMs, mostMs] of [
    ['keys', 'key to wire', 2, 6],
    ['firsts', 'first key after arming to wire', 2, 6],
    ['spaces', 'Space to a stop at all four devices', 3, 20],
  ]) {
    const isStop = name === 'spaces';
    const slower = isStop && base && median(ours[name]) > median(base[name]) + RESOLUTION_MS;
    const met = !slower && median(ours[name]) <= medianMs && quantile(ours[name], 0.95) <= mostMs;
    const target = `${medianMs} / ${mostMs} ms${isStop ? `; no slower, to ${RESOLUTION_MS} ms` : ''}`;
    row(title, target, judged(spread(ours[name]), met), base && spread(base[name]));
  }
  row(
    'for scale: a bare script that copies keys to a port',
    'none',
    spread(await inLab(bareTimes)),
    undefined,
  );
}
