/** Views of the console on simulated devices, for the components' tests. Needs the fake clock. */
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
} = {}) {
  const { controller, rigs } = await sampleController(ids);
  const history = new History((id) => rigs[id].entry.settings);
  controller.on('snapshot', (snapshot) => history.add(snapshot, performance.now()));
  await act(controller, rigs);
  const { client, operator, sender, type } = keysFor(controller.snapshot(), 18);
  Object.assign(client, { log: [...controller.entries], lagMs: 3000 });
  const frames = controller
    .session(client.snapshot.devices[Number(keys[0]) - 1]?.id ?? client.snapshot.driven)
    .wire.latest();
  const past = { pasts: { ...history.pasts } };
  await pass(18);
  for (const key of keys) type(key);
  operator.showFrames(frames);
  return {
    ...liveScene({ attachment: { client, frozen, local: true }, operator, sender, history: past }),
    columns,
    rows,
  };
}

export async function drive(controller, { multivator }) {
  multivator.sim.machine.setMode('Processing');
  multivator.sim.machine.process(0x11000);
  controller.dispatch({ type: 'arm', atMs: performance.now() });
  for (let step = 0; step < 40; step++) {
    const level = Math.min(1, 0.3 + step / 30);
    controller.dispatch({ type: 'alive', atMs: performance.now() });
    controller.dispatch({
      type: 'intent',
      device: 'suspension',
      motion: { forward: level, turn: -level },
      press: 'e',
      atMs: performance.now(),
    });
    await pass(50);
  }
}

export async function diagnose(controller) {
  const session = controller.session('multivator');
  controller.dispatch({ type: 'arm', atMs: performance.now() });
  for (const command of ['SetMode Diagnostics', 'DiagSet Sprayer[03]=ON']) {
    void controller.commands.execute(session, session.parse(command), {
      atMs: performance.now(),
      by: 'a test',
    });
    await pass(300);
  }
}

export const withFaults = (faults, ms) => async (_, rigs) => {
  for (const [id, names] of Object.entries(faults)) for (const name of names) rigs[id].sim.faults.add(name);
  await pass(ms);
};
