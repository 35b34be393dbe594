import { sleep } from '../../src/base/time.js';
import { FAULTS, sabotage, setMoving } from '../support/faults.js';
import { ALL } from '../support/lab.js';
import { kitty } from '../support/terminal.js';
import { heading, inLab, judged, row, within } from './measure.js';
import { QUICK } from './options.js';

const TARGETS_MS = {
  'repeats stop': 150,
  'key released': 'at once',
  'focus lost': 'at once',
  'terminal silent': 150,
  'controller killed': 150,
};
const FROM_LAST_KEY = ['repeats stop', 'repeats stop, and the release never comes'];
const GIVE_UP_MS = 5000;
const SILENCE = { multivator: 'mute', kmc: 'mute', battlecreek: 'no-robot' };

/** With `shows`, the time is to that on screen: a device that cannot be reached cannot be stopped. */
const MORE = {
  'repeats stop, and the release never comes': {
    targetMs: 300,
    releases: true,
    inject: ({ terminal }) => terminal.letGo(),
  },
  'output backed up, then Space': {
    targetMs: 'at once',
    options: { answers: false },
    async before({ terminal }) {
      terminal.pty.pause();
      for (let frame = 0; frame < 10; frame++) await (terminal.resize(400 + frame, 100), sleep(50));
      terminal.resize(80, 24);
      await sleep(200);
    },
    inject: ({ terminal }) => terminal.type(' '),
  },
  'controller frozen': { targetMs: 600, inject: ({ lab }) => process.kill(lab.controllers[0], 'SIGSTOP') },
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

async function stopMs(lab, id, { releases, options, before, inject, shows, fromLastKey }) {
  const terminal = await lab.console([], { ...options, env: sabotage(lab) });
  const device = lab.devices[id];
  const scene = { lab, terminal, device, key: await setMoving(lab, terminal, id, releases) };
  if (releases) terminal.hold(kitty.repeat(scene.key));
  await sleep(250 + 50 * Math.random());
  await before?.(scene);
  if (!device.sim.moving) return undefined;
  const [injectedAt, lastKeyAt] = [performance.now(), terminal.lastKeyAt];
  inject(scene);
  if (!(await within(GIVE_UP_MS, () => (shows ? terminal.has(shows) : !device.sim.moving)))) return Infinity;
  const fromMs = fromLastKey ? lastKeyAt : injectedAt;
  return (shows ? performance.now() : device.changes.at(-1).atMs) - fromMs;
}

async function cell(id, fault) {
  if (!(fault.ids ?? ALL).includes(id)) return 'cannot be known';
  const once = () => inLab((lab) => stopMs(lab, id, fault));
  // If a stall of the machine stopped it before the fault, there was nothing to time.
  const ms = (await once()) ?? (await once());
  if (ms === undefined) return judged('stopped by itself', false);
  return judged(ms.toFixed(0), ms < Infinity && !(ms > fault.targetMs));
}

export async function stops() {
  const ids = QUICK ? ['kmc'] : ALL;
  heading('Fault in mid-drive (one run each, ms)', 'Target', ...ids);
  const shared = Object.entries(FAULTS).map(([name, fault]) => [
    name,
    { ...fault, targetMs: TARGETS_MS[name] ?? 300 },
  ]);
  for (const [name, fault] of Object.entries({ ...Object.fromEntries(shared), ...MORE })) {
    const cells = [];
    for (const id of ids) cells.push(await cell(id, { ...fault, fromLastKey: FROM_LAST_KEY.includes(name) }));
    row(name, fault.targetMs ?? 'none', ...cells);
  }
}
