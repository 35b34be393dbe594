/** The fault matrix, for the keyboard, the terminal and the links to devices. */
import { describe, expect, it } from 'vitest';
import { sleep } from '../../src/base/time.js';
import { eventually } from '../support/lab.js';
import {
  ALL_KINDS,
  CONSOLE_FAULT_KINDS,
  disarmed,
  drained,
  midDrive,
  mode,
  strike,
} from '../support/mid-drive.js';
import { staysStill, stops } from '../support/outcomes.js';
import { kitty } from '../support/terminal.js';
import { works } from '../support/works.js';

/** Time for a link to be opened again, at its longest back-off, and for the stop that it is owed. */
const RECONNECTED_MS = 4000;

describe.each(CONSOLE_FAULT_KINDS)('%s in mid-drive', (id) => {
  it.each(['repeats stop', 'key released', 'focus lost'])('%s: stops and stays armed', async (fault) => {
    const { lab, device } = await strike(id, fault);
    await staysStill(device, () => works(async () => expect(await mode(lab)).toBe('armed')), 0);
  });

  it('terminal silent: stops, then disarms; keys typed meanwhile move nothing', async () => {
    const { lab, terminal, key, device } = await strike(id, 'terminal silent');
    await staysStill(
      device,
      async () => {
        await disarmed(lab);
        terminal.type(kitty.release(key) + kitty.press('r') + kitty.press(key) + kitty.repeat(key));
        terminal.restoreLink();
        await terminal.shows(/^ DISARMED/);
        await works(() => terminal.shows('Disarmed: the terminal was silent'));
        await drained(terminal);
        expect(terminal.screen).toMatch(/^ DISARMED/);
      },
      0,
    );
  });

  it('output backed up: the console does not block, queues no frames, and obeys Space', async () => {
    // A terminal that never answers is not judged by pings, so only Space can end this motion.
    const { lab, terminal, device } = await midDrive(id, false, { answers: false });
    terminal.pty.pause();
    const before = terminal.bytes;
    for (let frame = 0; frame < 20; frame++) {
      terminal.resize(400 + frame, 100);
      await sleep(50);
    }
    await works(async () => expect([await mode(lab), device.sim.moving]).toEqual(['armed', true]));
    terminal.type(' ');
    await stops(device);
    expect(await mode(lab)).toBe('estop');
    terminal.pty.resume();
    await terminal.shows(/^ E-STOP/);
    // Twenty whole frames of this size are over 800 kB.
    expect(terminal.bytes - before).toBeLessThan(400_000);
  });
});

describe.each(ALL_KINDS)('%s in mid-drive', (id) => {
  it('link lost: disarms or e-stops, comes back by itself, and replays nothing', async () => {
    const { terminal, device } = await midDrive(id);
    const serial = device.device.serial !== undefined;
    const before = device.starts;
    if (serial) device.unplug();
    else device.reset();
    await terminal.shows(id === 'multivator' ? /^ E-STOP/ : /^ DISARMED/);
    if (serial) await device.plug();
    await stops(device, RECONNECTED_MS);
    expect(device.starts).toBe(before);
    await staysStill(
      device,
      async () => {
        await terminal.ready();
        // Both keys go between two repeats of the held n, which would answer no.
        if (id === 'multivator') await terminal.press('ry', /^ DISARMED/);
        await terminal.shows(/^ DISARMED/);
        // The key has been down all along, and that is no fresh press.
        await terminal.arm();
      },
      300,
    );
  });
});

describe('in mid-drive', () => {
  it('a Space among the keys typed during a drop is obeyed', async () => {
    const { terminal, device } = await strike('suspension', 'terminal silent');
    await staysStill(
      device,
      async () => {
        terminal.type('ww ww');
        terminal.restoreLink();
        await terminal.shows(/^ E-STOP/);
      },
      0,
    );
  });

  it('a silent multivator is an e-stop, which reaches it although it cannot answer', async () => {
    const { terminal, device } = await midDrive('multivator');
    device.sim.faults.add('mute');
    await terminal.shows(/^ E-STOP[^]*unanswered[^]*NOT DELIVERED: Multivator/);
    await eventually('the latch', () => device.sim.estopped);
    device.sim.faults.delete('mute');
    await terminal.shows('acknowledged: Multivator');
    expect(device.sim.moving).toBe(false);
  });

  it('a silent Battlecreek disarms, and its motors are stopped when it returns', async () => {
    const { terminal, device } = await midDrive('battlecreek');
    device.sim.faults.add('no-robot');
    await terminal.shows(/^ DISARMED[^]*NOT DELIVERED/);
    device.sim.faults.delete('no-robot');
    await stops(device, RECONNECTED_MS);
    await terminal.shows('stop delivered late');
  });

  it('a KMC that stops answering disarms, and gets only zeros', async () => {
    const { terminal, device } = await midDrive('kmc');
    device.sim.faults.add('mute');
    await stops(device);
    await terminal.shows(/^ DISARMED/);
    await works(() => terminal.shows(/^ DISARMED[^]*RTS\/CTS/));
    await staysStill(
      device,
      async () => {
        terminal.letGo();
        await terminal.arm();
        terminal.type('s');
        await works(() => terminal.shows('The device is not ready'));
      },
      0,
    );
  });
});
