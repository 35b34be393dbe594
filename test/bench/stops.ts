import { sleep } from '../../src/base/time.js';
import { FAULTS, sabotage, setMoving } from '../support/faults.js';
import { ALL, eventually } from '../support/lab.js';
import { heading, inLab, judged, row } from './measure.js';

const TARGETS_MS = {
  'repeats stop': 150,
  'key released': 'at once',
  'focus lost': 'at once',
  'controller killed': 1000,
};
const SILENCE = { multivator: 'mute', kmc: 'mute', battlecreek: 'no-robot' };
const freeze = ({ lab }) => process.kill(lab.controllers[0], 'SIGSTOP');
const space = ({ terminal }) => terminal.type(' ');

/** With `shows`, the time is to that on screen: a device that cannot be reached cannot be stopped. */
const MORE = {
  'output backed up, then Space': {
    targetMs: 'at once',
    options: { answers: false },
    async before({ terminal }) {
      terminal.pty.pause();
      for (let frame = 0; frame < 10; frame++) await (terminal.resize(400 + frame, 100), sleep(50));
      terminal.resize(80, 24);
      await sleep(200);
    },
    inject: space,
  },
  'controller frozen: to the warning': { targetMs: 1000, inject: freeze, shows: /^ FROZEN/ },
  'controller frozen, then Space': {
    targetMs: 1000,
    before: (scene) => (freeze(scene), scene.terminal.shows(/^ FROZEN/)),
    inject: space,
  },
  'unplugged or reset: to disarmed or e-stopped': {
    inject: ({ device }) => (device.device.serial ? device.unplug() : device.reset()),
    shows: /^ (DISARMED|E-STOP)/,
  },
  'device silent: to disarmed or e-stopped': {
    ids: Object.keys(SILENCE),
    inject: ({ device }) => device.sim.faults.add(SILENCE[device.device.id]),
    shows: /^ (DISARMED|E-STOP)/,
  },
};

async function stopMs(lab, id, name, { releases, options, before, inject, shows }) {
  const terminal = await lab.console([], { ...options, env: sabotage(lab) });
  const scene = { lab, terminal, device: lab.devices[id], key: await setMoving(lab, terminal, id, releases) };
  await sleep(400 + 50 * Math.random());
  await before?.(scene);
  const injectedAt = performance.now();
  inject(scene);
  if (shows) return terminal.shows(shows).then(() => performance.now() - injectedAt);
  await eventually(`${name}: ${id} to stop`, () => !scene.device.sim.moving);
  return scene.device.changes.at(-1).atMs - (name === 'repeats stop' ? terminal.lastKeyAt : injectedAt);
}

export async function stops() {
  heading('Fault in mid-drive (worst of two runs, ms)', 'Target', ...ALL);
  const shared = Object.entries(FAULTS).map(([name, fault]) => [
    name,
    { ...fault, targetMs: TARGETS_MS[name] ?? 300 },
  ]);
  for (const [name, fault] of [...shared, ...Object.entries(MORE)]) {
    const cells = [];
    for (const id of ALL) {
      const once = () => inLab((lab) => stopMs(lab, id, name, fault));
      const worst = (fault.ids ?? ALL).includes(id) ? Math.max(await once(), await once()) : undefined;
      cells.push(
        worst === undefined ? 'cannot be known' : judged(worst.toFixed(0), !(worst > fault.targetMs)),
      );
    }
    row(name, fault.targetMs ?? 'none', ...cells);
  }
}
