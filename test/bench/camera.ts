/** A camera of 640x480 at 30 frames a second, shown at 120x40 while a key is held. */
import { writeFileSync } from 'node:fs';
import { sleep } from '../../src/base/time.js';
import { Network } from '../field/support/network.js';
import { reach } from '../field/support/routes.js';
import { FakeCamera, filmOf, numberOn } from '../support/camera.js';
import { heading, inLab, judged, quantile, row, spread, within } from './measure.js';
import { QUICK } from './options.js';
import { usage } from './usage.js';
import { keyTimes } from './wire.js';

const [WARM_MS, WATCH_MS, KEYS_MS, DROPS] = QUICK ? [3000, 3000, 1000, 1] : [6000, 10_000, 3000, 5];
const TERMINAL = { rows: 40, columns: 120, env: { TERM: 'xterm-direct' } };
const OPEN = { fps: 15, ageMs: 150 };
/** A stop comes anywhere within one interval of the pings. */
const STOP_RESOLUTION_MS = 40;
const REQUIRED_MS = 1200;
const LINKS = [
  { title: 'open, no ssh' },
  { title: 'open, no ssh, large', large: true },
  ...['ssh -t', 'attach --ssh'].flatMap((route) =>
    [300, 30].map((kBs) => ({ title: `${route}, ${kBs} kB/s`, route, kBs })),
  ),
];

/** The age of each frame, from when the camera sent it until its last row is on the emulated screen. */
async function agesOver(forMs, terminal, camera) {
  const ages = [];
  let last = numberOn(terminal.emulator);
  const watching = terminal.emulator.onWriteParsed(() => {
    const number = numberOn(terminal.emulator);
    if (number === last || number === undefined) return;
    ages.push(performance.now() - camera.sentAtMs[number]);
    last = number;
  });
  await sleep(forMs);
  watching.dispose();
  return ages;
}

async function drive(terminal, rover) {
  terminal.letGo();
  await sleep(500);
  if (!terminal.has(/^ ARMED/)) await terminal.arm();
  terminal.hold('w');
  await within(2000, () => rover.sim.moving);
  await sleep(800);
}

async function measure(lab, { route, kBs, large }, camera) {
  const [network, rover] = [new Network(), lab.devices.suspension];
  const args = camera ? ['--camera', camera.url] : [];
  Object.assign(network, { roundTripMs: 20, bytesPerS: 1000 * kBs });
  const terminal = await (route
    ? reach(lab, network, route, { args, ...TERMINAL })
    : lab.console(args, TERMINAL));
  if (large) terminal.tap('/');
  if (camera) await sleep(WARM_MS);
  await drive(terminal, rover);
  const stopsSince = (atMs) => rover.changes.filter((change) => !change.moving && change.atMs >= atMs);
  const heldAt = performance.now();
  let ages;
  const { processes } = await usage(lab, terminal, async () => {
    ages = await (camera ? agesOver(WATCH_MS, terminal, camera) : sleep(WATCH_MS / 2));
  });
  const [unwanted, stops] = [stopsSince(heldAt).length, []];
  // Reading /proc has held up this process, and with it the network.
  await sleep(500);
  for (let drop = 0; route && drop < DROPS; drop++) {
    if (!rover.sim.moving) await drive(terminal, rover);
    const droppedAt = performance.now();
    await network.during(() => sleep(400));
    stops.push((stopsSince(droppedAt)[0]?.atMs ?? Infinity) - droppedAt);
    await sleep(QUICK ? 0 : 2000 + 40 * Math.random());
  }
  await drive(terminal, rover);
  terminal.letGo();
  await sleep(500);
  // The emulator shares this process with the simulator, and would delay what that receives.
  terminal.emulating = false;
  const keys = await keyTimes(terminal, rover, KEYS_MS);
  network.close();
  const cpuOf = (test) => processes.filter(({ name }) => test(name)).reduce((sum, { cpu }) => sum + cpu, 0);
  const cpu = [(name) => name === 'camera.js', (name) => name !== 'camera.js'].map((test) =>
    cpuOf(test).toFixed(0),
  );
  return { ages, keys, unwanted, cpu: `${cpu.join(' + ')}%`, stopMs: quantile(stops, 0.5) };
}

/** The longest time from a required camera's last frame to the stop. */
async function blindMs(lab, camera) {
  const [rover, times] = [lab.devices.suspension, []];
  writeFileSync(lab.file('config.toml'), `[camera]\nurl = "${camera.url}"\nrequired = true`);
  const terminal = await lab.console(['--config', lab.file('config.toml')], TERMINAL);
  for (let count = 0; count < DROPS; count++) {
    await terminal.shows(/\d+ fps/);
    await drive(terminal, rover);
    camera.frozen = true;
    times.push(
      (await within(3000, () => !rover.sim.moving)) ? rover.changes.at(-1).atMs - camera.lastAtMs : Infinity,
    );
    await terminal.shows('NOT LIVE');
    camera.frozen = false;
  }
  return Math.max(...times);
}

export async function camera() {
  const source = await new FakeCamera(await filmOf(64, 640, 480)).listen();
  heading(
    'Link',
    'Frames a second',
    'Age',
    'Processor: readers + the rest',
    'Key to wire',
    'False stops',
    'Stop at a drop',
  );
  const stopText = ({ stopMs }) => stopMs && `${stopMs.toFixed(0)} ms`;
  for (const link of LINKS) {
    const run = (shown) => inLab((lab) => measure(lab, link, shown), { ids: ['suspension'] });
    const [ours, without] = [await run(source), QUICK || link.large ? undefined : await run(undefined)];
    const fps = (1000 * ours.ages.length) / WATCH_MS;
    row(
      link.title,
      judged(fps.toFixed(1), fps >= (link.route ? 1 : OPEN.fps)),
      fps > 0
        ? judged(spread(ours.ages), quantile(ours.ages, 0.5) <= (link.route ? 1000 : OPEN.ageMs))
        : undefined,
      ours.cpu,
      spread(ours.keys),
      judged(ours.unwanted, ours.unwanted === 0),
      judged(stopText(ours), !(ours.stopMs > without?.stopMs + STOP_RESOLUTION_MS)),
    );
    if (without)
      row(
        'the same, no camera',
        undefined,
        undefined,
        without.cpu,
        spread(without.keys),
        without.unwanted,
        stopText(without),
      );
  }
  heading('With required = true', 'Target', 'Slowest');
  const stopMs = await inLab((lab) => blindMs(lab, source), { ids: ['suspension'] });
  row(
    'last frame to the stop',
    `${REQUIRED_MS} ms`,
    judged(`${stopMs.toFixed(0)} ms`, stopMs <= REQUIRED_MS),
  );
  source.close();
}
