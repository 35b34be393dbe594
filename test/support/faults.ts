/**
 * The faults of docs/guide/safety.md, each injected in mid-drive. The fault suite asserts the outcomes;
 * the benchmark times the same injections.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { sleep } from '../../src/base/time.js';
import { insist } from './operator.js';
import { kitty } from './terminal.js';
import { works } from './works.js';

/** The bar, once the keys would drive this vehicle. Earlier releases say "driving" of one that is parked. */
const chosen = (title) => new RegExp(`(you have|driving) ${title}(?!,)`);

/** For each device: the keys that prepare it once armed, and the key that then moves it while held. */
export const MOVERS = {
  suspension: { prepare: '1', key: 'w', prepared: chosen('Suspension') },
  multivator: { prepare: '2f', key: 'n', prepared: 'u/n jog' },
  kmc: { prepare: '3', key: 'w', prepared: chosen('KMC') },
  battlecreek: { prepare: '4', key: 'w', prepared: chosen('Battlecreek') },
  ros: { prepare: '5', key: 'w', prepared: chosen('ROS') },
  board: { prepare: '6', key: 'w', prepared: chosen('Board') },
};

/** Holds a key, and lets go and presses again if the device does not start. */
export function holdUntilMoving(terminal, key, { device, sim }, hand = terminal) {
  let pressed = false;
  return insist(
    `motion of ${device.id} under ${JSON.stringify(key)}`,
    async () => {
      if (pressed) {
        await hand.letGo();
        // Without releases, only a pause this long makes the next press a fresh one.
        await sleep(800);
      }
      pressed = true;
      await hand.hold(key);
    },
    () => sim.moving,
    terminal,
  );
}

/** Arms and holds the device's key until it moves. With `releases`, it speaks the kitty protocol. */
export async function setMoving(lab, terminal, id, releases = false) {
  const { prepare, key, prepared } = MOVERS[id];
  const kittyHand = {
    tap: (each) => terminal.type(kitty.tap(each)),
    hold: () => terminal.hold(kitty.press(key), 33, kitty.repeat(key)),
    letGo: () => (terminal.letGo(), terminal.type(kitty.release(key))),
  };
  const hand = releases ? kittyHand : terminal;
  await terminal.arm();
  if (releases) terminal.type(kitty.release('r'));
  await terminal.press(prepare, prepared, async (each) => {
    hand.tap(each);
    // On a link that cannot be measured, keys that arrive together rightly move nothing.
    if (!terminal.measured) await sleep(200);
  });
  if (releases) await works(() => terminal.shows('releases'));
  await holdUntilMoving(terminal, key, lab.devices[id], hand);
  return key;
}

/** Node options under which SIGUSR2 makes the banner throw, and SIGWINCH moves the wall clock. */
export function sabotage(lab) {
  writeFileSync(
    lab.file('sabotage.cjs'),
    `let thrown = false;
     process.on('SIGUSR2', () => { Array.prototype.toSorted = () => {
       if (!thrown) require('node:fs').writeFileSync(${JSON.stringify(lab.file('thrown'))}, String(process.hrtime.bigint()));
       thrown = true;
       throw new Error('sabotaged');
     }; });
     let jumps = 0;
     const real = Date.now;
     process.on('SIGWINCH', () => { const by = [864e5, -864e5][jumps++ % 2]; Date.now = () => real() + by; });`,
  );
  return { NODE_OPTIONS: `--require ${lab.file('sabotage.cjs')}` };
}

/** When the banner first threw, which is at its next frame after the signal. */
function thrownAt({ lab }) {
  const agoNs = process.hrtime.bigint() - BigInt(readFileSync(lab.file('thrown'), 'utf8'));
  return performance.now() - Number(agoNs) / 1e6;
}

/** `releases` marks the faults that are injected while the key goes on repeating in the kitty protocol. */
export const FAULTS = {
  'repeats stop': { inject: ({ terminal }) => terminal.letGo() },
  'key released': { releases: true, inject: ({ terminal, key }) => terminal.type(kitty.release(key)) },
  'focus lost': { releases: true, inject: ({ terminal }) => terminal.type('\x1b[O') },
  'terminal silent': { releases: true, inject: ({ terminal }) => terminal.dropLink() },
  'hang-up': { releases: true, inject: ({ terminal }) => terminal.pty.destroy() },
  SIGTERM: { releases: true, inject: ({ terminal }) => process.kill(terminal.pid, 'SIGTERM') },
  'component exception': {
    releases: true,
    inject: ({ terminal }) => process.kill(terminal.pid, 'SIGUSR2'),
    beganAt: thrownAt,
  },
  'console killed': { releases: true, inject: ({ terminal }) => process.kill(terminal.pid, 'SIGKILL') },
  'console frozen': { releases: true, inject: ({ terminal }) => process.kill(terminal.pid, 'SIGSTOP') },
  'Ctrl+Z': { releases: true, inject: ({ terminal }) => terminal.type('\x1b[122;5u') },
  'controller killed': { releases: true, inject: ({ lab }) => process.kill(lab.controllers[0], 'SIGKILL') },
};
