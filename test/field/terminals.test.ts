import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { sleep } from '../../src/base/time.js';
import {
  comes,
  keepsMoving,
  reachesFullSpeed,
  shows,
  starts,
  staysStill,
  stops,
  wheelsReach,
} from '../support/outcomes.js';
import { Unsafe, works } from '../support/works.js';
import { TERMINALS, useTerminal } from './support/desktop.js';
import { armed, drive, letGo, prepare, spray } from './support/moves.js';
import { inAFewTries } from './support/tries.js';

const PRESS_AGAIN = /press\b.*\bagain/i;

function ignoresTheWheel({ window, suspension }) {
  return inAFewTries(window, async () => {
    await armed(window);
    await staysStill(
      suspension,
      async () => {
        await window.wheel('up', 1, 200);
        await window.wheel('down', 3, 100);
        // As fast as a keyboard repeats.
        await window.wheel('up', 10, 33);
      },
      200,
    );
    // The arrow key sends the very same bytes, and it does move the rover.
    await window.hold('Up');
    await starts(suspension);
    await letGo(window, suspension);
  });
}

describe.each(Object.keys(TERMINALS))('in %s', (name) => {
  it('a jog, an ERPM and a motor key each run for as long as they are held', async () => {
    const { lab, window } = await useTerminal(name, ['multivator', 'kmc', 'battlecreek']);
    for (const [id, device] of Object.entries(lab.devices)) {
      await inAFewTries(window, async () => {
        await prepare(window, id);
        // Every other try goes the other way, or the hitch would come to its end.
        await window.hold('nu'[device.starts % 2]);
        await starts(device);
        await keepsMoving(device, 1000);
        await letGo(window, device);
      });
    }
  });

  it('the wheel moves nothing, nor does a key that is still down when the focus returns', async () => {
    const { window, suspension } = await useTerminal(name, ['suspension']);
    await ignoresTheWheel({ window, suspension });
    const leave = await window.neighbour();
    await inAFewTries(window, async () => {
      await window.focus();
      await drive(window, suspension);
      await leave();
      await stops(suspension);
      await staysStill(suspension, () => sleep(300).then(() => window.focus()), 900);
      await shows(window, PRESS_AGAIN);
    });
    await window.letGo();
    await sleep(300);
    await inAFewTries(window, () => drive(window, suspension));
  });
});

describe('in kitty, which reports releases', () => {
  it('a release that never comes stops all the same: under a keyboard grab, and under Ctrl+Shift', async () => {
    const { window, suspension } = await useTerminal('kitty', ['suspension']);
    await inAFewTries(window, async () => {
      await drive(window, suspension);
      const ungrab = await window.grabKeyboard();
      await letGo(window, suspension);
      await staysStill(suspension, ungrab, 300);
      await shows(window, PRESS_AGAIN);
    });
    await inAFewTries(window, async () => {
      await drive(window, suspension, 'Up');
      // Only a key that is repeating reaches kitty's own shortcut, which then keeps the release too.
      await keepsMoving(suspension, 300);
      await window.xdotool('keydown', 'Control_L', 'keydown', 'Shift_L', 'sleep', 0.2);
      await letGo(window, suspension);
      await staysStill(suspension, () => window.xdotool('keyup', 'Shift_L', 'keyup', 'Control_L'), 300);
      await shows(window, PRESS_AGAIN);
    });
  });

  it('w and a combine, and w, whose repeats that has ended, drives on, warns, and stops after 3 s', async () => {
    const { window, suspension } = await useTerminal('kitty', ['suspension']);
    await inAFewTries(window, async () => {
      await drive(window, suspension);
      await window.xdotool('keydown', 'a');
      await wheelsReach(suspension, 38, 64).finally(() => window.xdotool('keyup', 'a'));
      await reachesFullSpeed(suspension);
      await keepsMoving(suspension, 700);
      await shows(window, PRESS_AGAIN);
      await works(() => expect(suspension.sim.moving, 'moving at the warning').toBe(true));
      await stops(suspension, 3000);
      await staysStill(suspension, () => {});
    });
  });

  // A number is an X keycode, which names a place on the keyboard.
  it.each([
    ['AZERTY, the key marked W', 'fr', '52'],
    ['a Russian layout, the key in the place of W', 'ru', '25'],
  ])('on %s drives forward', async (_, layout, keycode) => {
    const { window, suspension } = await useTerminal('kitty', ['suspension'], { layout });
    await inAFewTries(window, async () => {
      await window.press(['27'], /^ ARMED/);
      await drive(window, suspension, keycode);
      await letGo(window, suspension);
    });
  });
});

describe('in xterm, which reports none', () => {
  it('n, j and n again in quick succession jog the part under the cursor', async () => {
    const { window, multivator } = await useTerminal('xterm', ['multivator']);
    const { hitch, tillers } = multivator.sim.machine;
    await inAFewTries(window, async () => {
      await prepare(window, 'multivator');
      await window.xdotool('key', '--delay', 100, 'n', 'j');
      await window.hold('n');
      const lowering = () => tillers[0].target !== 'STOP';
      await comes('the tiller to lower', lowering, 3000).finally(async () => {
        await sleep(200);
        if (hitch.target !== 'STOP') throw new Unsafe('the hitch moves with the cursor on a tiller');
        await letGo(window, multivator);
        await window.tap('k');
      });
    });
  });

  it('a sprayer goes off when the terminal is silent, though the console is stopped and continued', async () => {
    const { lab, window, multivator } = await useTerminal('xterm', ['multivator']);
    await window.tap('k');
    await inAFewTries(window, () => spray(window, multivator));
    const consolePid = Number(
      /^PPid:\s+(\d+)/m.exec(readFileSync(`/proc/${lab.controllers[0]}/status`, 'utf8'))[1],
    );
    process.kill(window.pid, 'SIGSTOP');
    process.kill(consolePid, 'SIGSTOP');
    await sleep(200);
    process.kill(consolePid, 'SIGCONT');
    // Well short of the 10 s that a terminal gets if it has never answered.
    await stops(multivator, 3000);
    process.kill(window.pid, 'SIGCONT');
    await window.shows(/^ DISARMED/);
  });
});

describe.each(['tmux', 'screen'])('inside %s', (inside) => {
  it.each(Object.keys(TERMINALS))('the wheel of %s moves nothing', async (name) => {
    await ignoresTheWheel(await useTerminal(name, ['suspension'], { inside }));
  });
});
