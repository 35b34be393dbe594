/** What a scanner costs: the guarded car with a fast lidar through `pipe`, beside the same car with none. */
import { spawn } from 'node:child_process';
import { sleep } from '../../src/base/time.js';
import { ROOM, scanOf } from '../../src/simulation/room.js';
import { heading, inLab, judged, row, spread } from './measure.js';
import { QUICK } from './options.js';
import { drive, usage } from './usage.js';
import { keyTimes, median } from './wire.js';

const [BEAMS, RATE_HZ] = [1080, 40];
const [SETTLE_MS, KEYS_MS, DRIVE_MS] = QUICK ? [3000, 3000, 4000] : [8000, 12_000, 24_000];
const TABLE = '[obstacles.kmc]\nfront_m = 0.3\nback_m = 0.1\nwidth_m = 0.3\n';

/** Whether a read has a control frame with a speed of that sign. */
const speed = (sign) => (data) =>
  data.some(
    (byte, at) => byte === 0xa5 && at + 5 <= data.length && Math.sign(data.readFloatLE(at + 1)) === sign,
  );

/** The room, from a place that circles in its middle, so that every echo moves and nothing stops the car. */
const LINES = Array.from({ length: 200 }, (_, step) => {
  const pose = { xM: 0.9, yM: -0.55, headingRad: (step * Math.PI) / 100 };
  const { angleMinRad, stepRad, rangesMm } = scanOf(ROOM, pose, { xM: 0, yM: 0, turnedRad: 0 }, BEAMS);
  // As Python writes a driver's 32-bit numbers.
  const ranges = [...rangesMm].map((mm) => Math.fround(mm / 1000 + 0.3));
  const scan = { angle_min: angleMinRad, angle_increment: stepRad, range_max: 12, ranges };
  return `${JSON.stringify({ device: 'kmc', scan })}\n`;
});

const session = (scanned) => async (lab) => {
  const terminal = await lab.console(scanned ? lab.config('guarded.toml', TABLE) : []);
  let [timer, sent] = [undefined, 0];
  if (scanned) {
    const { stdin } = spawn(process.execPath, [lab.bin, 'pipe'], {
      env: lab.env,
      stdio: ['pipe', 'ignore', 'inherit'],
    });
    stdin.on('error', () => {});
    timer = setInterval(() => stdin.write(LINES[sent++ % LINES.length]), 1000 / RATE_HZ);
    await terminal.shows('guarded');
  }
  await sleep(SETTLE_MS);
  await terminal.arm();
  const keys = await keyTimes(terminal, lab.devices.kmc, KEYS_MS, { w: speed(1), s: speed(-1) });
  const used = await usage(lab, terminal, () => drive(lab, terminal, DRIVE_MS));
  clearInterval(timer);
  return { keys, used };
};

export async function obstacles() {
  const plain = await inLab(session(false), { ids: ['kmc'] });
  const scanned = await inLab(session(true), { ids: ['kmc'] });
  heading(`${BEAMS} beams at ${RATE_HZ} Hz`, 'No scan', 'Guarded', 'Target', 'Added');
  const addedMs = median(scanned.keys) - median(plain.keys);
  const added = judged(`${addedMs.toFixed(1)} ms`, addedMs < 1);
  row('key to wire, median / 95th', spread(plain.keys), spread(scanned.keys), 'under 1 ms', added);
  for (const [title, field, unit, most] of [
    ['processor while driving, with `pipe`', 'cpu', '% of a core', 5],
    ['terminal output while driving', 'kBs', ' kB/s', 3],
  ]) {
    const [before, after] = [plain.used[field], scanned.used[field]];
    const show = (value) => `${value.toFixed(1)}${unit}`;
    row(
      title,
      show(before),
      show(after),
      `${most}${unit}`,
      judged(show(after - before), after - before <= most),
    );
  }
  for (const [name, { used }] of Object.entries({ 'No scan': plain, Guarded: scanned }))
    console.error(
      `${name}: ${used.processes.map(({ name, cpu }) => `${name} ${cpu.toFixed(1)}%`).join(', ')}`,
    );
}
