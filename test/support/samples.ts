import { Controller } from '../../src/controller/controller.js';
import { DEFAULT_DEVICES } from '../../src/devices/index.js';
import { pass, wired } from './in-memory.js';

/** A controller on in-memory simulators, all live. Needs the fake clock. */
export async function sampleController(
  ids = DEFAULT_DEVICES.map(({ id }) => id),
  programSettings,
  { settings = {}, ...obstaclePlan } = {},
) {
  const rigs = {};
  for (const id of ids) rigs[id] = await wired(id, { open: false, settings: settings[id] });
  const controller = new Controller(
    Object.values(rigs).map(({ session }) => session),
    50,
    programSettings,
    obstaclePlan,
  );
  controller.recording = { active: true, file: 'run.mcap', warning: null };
  controller.start();
  await pass(350);
  return { controller, rigs };
}

export async function sampleSnapshot() {
  const { controller } = await sampleController();
  return structuredClone(controller.snapshot());
}
