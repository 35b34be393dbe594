/** Views of the console on simulated devices, for the components' tests. Needs the fake clock. */
import { FirstKeys } from '../../src/console/view/first-keys.js';
import { History } from '../../src/console/view/history.js';
import { liveScene } from '../../src/console/view/live-view.js';
import { pass } from './in-memory.js';
import { keysFor } from './keys.js';
import { sampleController } from './samples.js';

/** Brings simulated devices into a state, presses keys, and gives what the console would show. */
export async function viewOf({
  act = async () => {},
  keys = '',
  columns = 80,
  rows = 24,
  frozen = false,
  ids = undefined,
  check = undefined,
  plan = undefined,
  firstKeys = new FirstKeys('test/fixtures/first-keys-v1.json'),
} = {}) {
  const { controller, rigs } = await sampleController(ids, undefined, plan);
  const history = new History((id) => rigs[id].entry.settings);
  controller.on('snapshot', (snapshot) => history.add(snapshot, performance.now()));
  // As an attached console would.
  const alive = setInterval(() => controller.dispatch({ type: 'alive', atMs: performance.now() }), 100);
  await act(controller, rigs);
  clearInterval(alive);
  const { client, operator, sender, type } = keysFor(controller.snapshot(), 18);
  const scans = Object.fromEntries(
    controller.obstacles.pictures().map(({ device, picture }) => [device, picture]),
  );
  Object.assign(client, { log: [...controller.entries], lagMs: 3000, scans });
  client.welcome.rig = Object.values(rigs).map(({ entry }) => entry);
  const frames = (controller.sessions[Number(keys[0]) - 1] ?? controller.sessions[0]).wire.latest();
  const past = { pasts: { ...history.pasts } };
  await pass(18);
  for (const key of keys) type(key);
  if (check) operator.workspace.checks = { [operator.workspace.focus]: check };
  operator.showFrames(frames);
  return {
    ...liveScene({
      attachment: { client, frozen, local: true, whereabouts: 'here' },
      operator,
      sender,
      history: past,
      firstKeys,
    }),
    columns,
    rows,
  };
}

/** Two seconds of speeding up into a right turn. */
export const driving = (device) => async (controller) => {
  controller.dispatch({ type: 'arm', atMs: performance.now() });
  for (let step = 0; step < 40; step++) {
    const level = Math.min(1, 0.3 + step / 30);
    controller.dispatch({ type: 'alive', atMs: performance.now() });
    controller.dispatch({
      type: 'intent',
      device,
      motion: { forward: level, turn: -level },
      press: 'e',
      atMs: performance.now(),
    });
    await pass(50);
  }
};

export function drive(controller, { multivator }) {
  multivator.sim.machine.setMode('Processing');
  multivator.sim.machine.process(0x11000);
  return driving('suspension')(controller);
}

/** Arms if need be, and gives the command 100 ms. */
export async function command(controller, id, text) {
  const session = controller.session(id);
  if (!controller.armed) controller.dispatch({ type: 'arm', atMs: performance.now() });
  controller.commands
    .execute(session, session.parse(text), { atMs: performance.now(), by: 'a test' })
    .catch(() => {});
  await pass(100);
}

export async function diagnose(controller) {
  for (const text of ['SetMode Diagnostics', 'DiagSet Sprayer[03]=ON']) {
    await command(controller, 'multivator', text);
    await pass(200);
  }
}

export const withFaults = (faults, ms) => async (_, rigs) => {
  for (const [id, names] of Object.entries(faults)) for (const name of names) rigs[id].sim.faults.add(name);
  await pass(ms);
};
