/** The fault matrix, for the console, the controller and their clock. */
import { describe, expect, it } from 'vitest';
import { MOVERS, setMoving } from '../support/faults.js';
import { BIN, eventually, stateOf } from '../support/lab.js';
import {
  ALL_KINDS,
  CONSOLE_FAULT_KINDS,
  disarmed,
  drained,
  midDrive,
  mode,
  RESCUED_MS,
  strike,
} from '../support/mid-drive.js';
import { allStop, comes, staysStill, stops } from '../support/outcomes.js';
import { kitty } from '../support/terminal.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

/** The console as a job of an interactive shell, which is what Ctrl+Z needs. */
async function inShell(lab) {
  const shell = lab.terminal(['bash', '--norc', '-i']);
  shell.type(`${process.execPath} ${BIN} ${lab.flags.join(' ')}\r`);
  await shell.ready();
  return shell;
}

describe.each(CONSOLE_FAULT_KINDS)('%s in mid-drive', (id) => {
  it.each(['hang-up', 'SIGTERM', 'component exception', 'console killed'])(
    '%s: stops, and the controller ends',
    async (fault) => {
      const { controller, terminal } = await strike(id, fault);
      await eventually('both processes to end', () => !stateOf(controller) && !stateOf(terminal.pid));
      await terminal.ended();
      expect(terminal.restored).toBe(fault === 'SIGTERM' || fault === 'component exception');
      expect(terminal.screen.includes('the console failed, and all was made safe: sabotaged')).toBe(
        fault === 'component exception',
      );
    },
  );

  it('console frozen: stops, disarms, and nothing moves when it wakes', async () => {
    const { lab, terminal, key, device } = await strike(id, 'console frozen');
    await staysStill(
      device,
      async () => {
        await disarmed(lab);
        terminal.type(kitty.press('r') + kitty.press(key));
        process.kill(terminal.pid, 'SIGCONT');
        await terminal.shows(/^ DISARMED/);
        await drained(terminal);
        expect(terminal.screen).toMatch(/^ DISARMED/);
      },
      0,
    );
  });

  it('Ctrl+Z: is safe and disarmed before it suspends, and redraws on return', async () => {
    const lab = await useLab(id);
    const shell = await inShell(lab);
    await setMoving(lab, shell, id, true);
    shell.type('\x1a');
    await shell.shows(/]\+ +Stopped/);
    expect(lab.moving).toEqual([]);
    expect(shell.output.lastIndexOf('\x1b[?1049l')).toBeLessThan(shell.output.lastIndexOf('Stopped'));
    expect(shell.emulator.buffer.active.type).toBe('normal');
    expect(await mode(lab)).toBe('disarmed');
    // The repeats of the held key have gone to the shell's line, which Ctrl+U clears.
    shell.letGo();
    shell.type('\x15fg\r');
    await shell.shows(/^ DISARMED[^]*SPACE e-stop/);
    await shell.arm();
  });

  it('wall clock jumps: no effect', async () => {
    const { terminal, controller, device, key } = await midDrive(id, true);
    const changes = device.changes.length;
    await works(async () => {
      for (let jump = 1; jump <= 2; jump++) {
        for (const pid of [terminal.pid, controller]) process.kill(pid, 'SIGWINCH');
        // The KMC's and the intent's deadlines are both shorter than this many pings take.
        const pings = () => terminal.output.split('\x1b[5n').length;
        const before = pings();
        await eventually('eight more pings', () => pings() > before + 8);
        expect(terminal.screen).toMatch(/^ ARMED/);
      }
      expect(device.changes.slice(changes)).toEqual([]);
    });
    terminal.type(kitty.release(key));
    await stops(device);
  });
});

describe.each(ALL_KINDS)('%s in mid-drive', (id) => {
  it('controller killed: its guardian stops it, and the console says so', async () => {
    const { terminal } = await strike(id, 'controller killed');
    await terminal.shows(/^ NO CONTROLLER[^]*the controller died[^]*: stop (sent|acknowledged)/);
    terminal.type('\x03');
    await terminal.ended();
    expect(terminal.restored).toBe(true);
  });

  it('controller frozen: its guardian ends it and stops it, with no key pressed', async () => {
    const { terminal, controller, device } = await midDrive(id, true);
    process.kill(controller, 'SIGSTOP');
    await stops(device, RESCUED_MS);
    await terminal.shows(/^ NO CONTROLLER[^]*it froze[^]*: stop (sent|acknowledged)/);
    expect(stateOf(controller)).toBeUndefined();
  });
});

describe('in mid-drive', () => {
  it('losing the console makes the rest safe too', async () => {
    const lab = await useLab('suspension', 'multivator');
    const terminal = await lab.console();
    await terminal.arm();
    await terminal.press(MOVERS.multivator.prepare, MOVERS.multivator.prepared);
    terminal.type('k\r');
    terminal.hold('w');
    await comes('a sprayer and the wheels', () => lab.moving.length === 2);
    terminal.kill('SIGKILL');
    await allStop(lab);
    expect(String(lab.devices.multivator.received)).toContain('DiagSet Sprayer[FF]=OFF\n');
  });

  it('a frozen controller with nothing going is spared and wakes disarmed, but Space ends it', async () => {
    const lab = await useLab('suspension');
    const terminal = await lab.console();
    await terminal.arm();
    const [controller] = lab.controllers;
    process.kill(controller, 'SIGSTOP');
    await terminal.shows(/^ FROZEN[^]*stale [2-9] s[^]*The controller is frozen/);
    await terminal.press('v', 'Wire: Suspension');
    process.kill(controller, 'SIGCONT');
    await terminal.shows(/^ DISARMED/);
    process.kill(controller, 'SIGSTOP');
    terminal.type(' ');
    await terminal.shows('Suspension: e-stop sent');
    expect(stateOf(controller)).toBeUndefined();
  });

  it('Ctrl+Z does not leave the device of a frozen controller running', async () => {
    const lab = await useLab('battlecreek');
    const terminal = await inShell(lab);
    await setMoving(lab, terminal, 'battlecreek', true);
    const [controller] = lab.controllers;
    process.kill(controller, 'SIGSTOP');
    terminal.type('\x1a');
    await allStop(lab, RESCUED_MS);
    await eventually('its end', () => !stateOf(controller));
  });

  it('a console that fails does not claim a stop that was not delivered', async () => {
    const { terminal, device } = await midDrive('battlecreek', true, { columns: 200 });
    device.sim.faults.add('deaf');
    process.kill(terminal.pid, 'SIGUSR2');
    expect(await terminal.ended()).toBe(1);
    expect(terminal.screen).toContain('NOT all is known to be safe (Battlecreek: stop NOT DELIVERED');
  });
});
