/** Driving over each route, through a real sshd or mosh and a network that delays, stalls and drops. */
import { sleep } from '../../src/base/time.js';
import { Network } from '../field/support/network.js';
import { MEASURED, reach, UNMEASURED } from '../field/support/routes.js';
import { BASELINE, inBaseline } from './baseline.js';
import { heading, inLab, judged, row, within } from './measure.js';
import { QUICK } from './options.js';

/** The routes of a group are driven side by side. More at once would make jitter for each other. */
const GROUPS = [MEASURED, UNMEASURED.map((route) => ({ route, title: route }))];
const ROUTES = GROUPS.flat();

/** Each of `stallsMs` follows `steadyMs` of driving. A stall of over 1 s is a lost link. */
const PROFILES = [
  {
    title: 'steady at 20 ms, then lost',
    roundTripMs: 20,
    steadyMs: 4000,
    stallsMs: [1500, 1500],
    targetMs: 150,
  },
  {
    title: 'Wi-Fi: stalls of 100 to 600 ms',
    roundTripMs: 20,
    steadyMs: 1500,
    stallsMs: [100, 300, 200, 600, 400, 500],
    targetMs: 250,
  },
  { title: 'steady at 300 ms, then lost', roundTripMs: 300, steadyMs: 2000, stallsMs: [1500], targetMs: 250 },
  { title: 'steady at 900 ms, then lost', roundTripMs: 900, steadyMs: 2000, stallsMs: [1500], targetMs: 250 },
].slice(0, QUICK ? 3 : undefined);

/** Lets go, arms if need be, and holds w. Gives whether the rover then moves. */
async function press({ terminal, network, rover }) {
  const waitMs = 500 + 1.5 * network.roundTripMs;
  terminal.letGo();
  await sleep(400 + network.roundTripMs);
  if (!terminal.has(/^ ARMED/)) {
    terminal.tap('r');
    if (!(await within(waitMs, () => terminal.has(/^ ARMED/)))) return false;
  }
  terminal.hold('w');
  return within(waitMs, () => rover.sim.moving);
}

const start = async (scene) => (await press(scene)) || (await press(scene)) || press(scene);

/** A stop is unwanted if the key is held and the link is up. A pause should need no re-press. */
async function drive(scene, { roundTripMs, steadyMs, stallsMs }) {
  const { terminal, network, rover } = scene;
  const stopsSince = (atMs) => rover.changes.filter((change) => !change.moving && change.atMs >= atMs);
  const figures = { stopMs: 0, unwanted: 0, represses: 0 };
  network.roundTripMs = roundTripMs;
  await sleep(1000 + 2 * roundTripMs);
  for (const stallMs of stallsMs) {
    if (!rover.sim.moving && !(await start(scene))) return undefined;
    const steadyAt = performance.now();
    await sleep(steadyMs + 40 * Math.random());
    figures.unwanted += stopsSince(steadyAt).length;
    if (!rover.sim.moving) {
      figures.represses++;
      if (!(await start(scene))) return undefined;
      // Until its repeats arrive, a press has a longer life.
      await sleep(500);
    }
    const stalledAt = performance.now();
    await network.during(() => sleep(stallMs));
    figures.stopMs = Math.max(
      figures.stopMs,
      Math.min(stallMs, (stopsSince(stalledAt)[0]?.atMs ?? Infinity) - stalledAt),
    );
    if (stallMs > 1000) terminal.letGo();
    await sleep(300 + roundTripMs);
    if (stallMs < 1000 && !(await within(700, () => rover.sim.moving))) figures.represses++;
  }
  terminal.letGo();
  return figures;
}

/** Reaches each route in a lab of its own, and gives each one's figures for every profile. */
async function sideBySide(inSome, [next, ...rest], scenes = []) {
  if (!next) {
    const results = [];
    for (const profile of PROFILES)
      results.push(await Promise.all(scenes.map((scene) => drive(scene, profile))));
    return scenes.map((_, index) => results.map((figures) => figures[index]));
  }
  const add = async (lab) => {
    const network = new Network();
    network.roundTripMs = PROFILES[0].roundTripMs;
    const terminal = await reach(lab, network, next.route, { releases: next.releases });
    const scene = { terminal, network, rover: lab.devices.suspension };
    return sideBySide(inSome, rest, [...scenes, scene]).finally(() => network.close());
  };
  return inSome(add, { ids: ['suspension'] });
}

const show = (figures) =>
  figures ? `${figures.stopMs.toFixed(0)} ms, ${figures.unwanted}, ${figures.represses}` : 'does not drive';

export async function links() {
  const [ours, base] = [[], []];
  for (const group of GROUPS) {
    ours.push(...(await sideBySide(inLab, group)));
    base.push(...((await sideBySide(inBaseline, group)) ?? []));
  }
  heading('Link', 'Route', 'Target', 'Slowest stop, unwanted stops, re-presses', BASELINE);
  for (const [at, { title, targetMs }] of PROFILES.entries()) {
    for (const [index, route] of ROUTES.entries()) {
      const [figures, measured] = [ours[index][at], MEASURED.includes(route)];
      const met = figures?.stopMs <= targetMs && figures.unwanted + figures.represses === 0;
      const target = measured ? `${targetMs} ms, 0, 0` : 'none';
      row(
        title,
        route.title,
        target,
        judged(show(figures), met || !measured),
        base[index] && show(base[index][at]),
      );
    }
  }
}
