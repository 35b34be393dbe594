import { sleep } from '../../src/base/time.js';
import { FAULTS, sabotage, setMoving } from '../support/faults.js';
import { ALL } from '../support/lab.js';
import { kitty } from '../support/terminal.js';
import { BASELINE, inBaseline } from './baseline.js';
import { heading, inLab, judged, row, within } from './measure.js';
import { QUICK } from './options.js';
import { median } from './wire.js';

const TARGETS_MS = {
  'repeats stop': 150,
  'key released': 'at once',
  'focus lost': 'at once',
  'terminal silent': 150,
  'controller killed': 150,
};
const FROM_LAST_KEY = ['repeats stop', 'repeats stop, and the release never comes'];
const GIVE_UP_MS = 5000;
/** Where a fault falls between two ticks is chance, so a difference under the larger of these says nothing. */
const NOISE = { ms: 10, share: 0.1 };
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

async function stopMs(lab, id, { releases, options, before, inject, shows, fromLastKey, beganAt }) {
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
  const fromMs = beganAt?.(scene) ?? (fromLastKey ? lastKeyAt : injectedAt);
  return (shows ? performance.now() : device.changes.at(-1).atMs) - fromMs;
}

async function timeOnce(inSome, id, fault) {
  const once = () => inSome((lab) => stopMs(lab, id, fault));
  // If a stall of the machine stopped it before the fault, there was nothing to time.
  return (await once()) ?? (await once());
}

function cell(times, { targetMs }) {
  if (!times) return 'cannot be known';
  const [ms, baseMs] = times;
  const text = `${ms?.toFixed(0) ?? 'stopped by itself'}${baseMs === undefined ? '' : ` (${baseMs.toFixed(0)})`}`;
  return judged(text, ms < Infinity && !(ms > targetMs));
}

/** The median over the devices of how much later this build stopped than the baseline. */
function laterBy(all) {
  const pairs = all.filter((times) => times?.every(Number.isFinite));
  if (pairs.length === 0) return undefined;
  const laterMs = median(pairs.map(([ms, baseMs]) => ms - baseMs));
  const noiseMs = Math.max(NOISE.ms, NOISE.share * median(pairs.map(([, baseMs]) => baseMs)));
  return judged(laterMs.toFixed(0), laterMs <= noiseMs);
}

export async function stops() {
  const ids = QUICK ? ['kmc'] : ALL;
  heading(`Fault in mid-drive, ms (${BASELINE} in brackets)`, 'Target', ...ids, 'Later by');
  const shared = Object.entries(FAULTS).map(([name, fault]) => [
    name,
    { ...fault, targetMs: TARGETS_MS[name] ?? 300 },
  ]);
  for (const [name, given] of Object.entries({ ...Object.fromEntries(shared), ...MORE })) {
    const fault = { ...given, fromLastKey: FROM_LAST_KEY.includes(name) };
    const all = [];
    for (const id of ids) {
      const applies = (fault.ids ?? ALL).includes(id);
      all.push(
        applies ? [await timeOnce(inLab, id, fault), await timeOnce(inBaseline, id, fault)] : undefined,
      );
    }
    row(name, fault.targetMs ?? 'none', ...all.map((times) => cell(times, fault)), laterBy(all));
  }
}
