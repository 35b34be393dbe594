import { describe, expect, it } from 'vitest';
import { sleep } from '../../src/base/time.js';
import { FAULTS, MOVERS, sabotage, setMoving } from '../support/faults.js';
import { BIN, eventually, stateOf } from '../support/lab.js';
import { kitty } from '../support/terminal.js';
import { allStop, comes, staysStill, stops } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

/** Time for a link to be opened again, at its longest back-off, and for the stop that it is owed. */
const RECONNECTED_MS = 4000;
/** Time for a guardian to notice a frozen controller, end it and open the link, several times over. */
const RESCUED_MS = 2000;

async function midDrive(id, releases = false, options = {}) {
  const lab = await useLab(id);
  const terminal = await lab.console([], { ...options, env: sabotage(lab) });
  const key = await setMoving(lab, terminal, id, releases);
  const device = lab.devices[id];
  return { lab, terminal, key, device, controller: lab.controllers[0] };
}

/** The console as a job of an interactive shell, which is what Ctrl+Z needs. */
async function inShell(lab) {
  const shell = lab.terminal(['bash', '--norc', '-i']);
  shell.type(`${process.execPath} ${BIN} ${lab.flags.join(' ')}\r`);
  await shell.ready();
  return shell;
}

async function strike(id, fault) {
  const scene = await midDrive(id, FAULTS[fault].releases);
  FAULTS[fault].inject(scene);
  await stops(scene.device, fault === 'controller killed' ? RESCUED_MS : undefined);
  return scene;
}

const mode = async (lab) => JSON.parse((await lab.run('status', '--json')).stdout).mode;

async function disarmed(lab) {
  const watch = lab.start('status', '--json', '--watch');
  await eventually('disarming', () => watch.stdout.includes('"mode":"disarmed"'));
}

/** A key that has been answered on screen shows that all typed before it has been handled. */
async function drained(terminal) {
  await works(() => terminal.shows(/link \d+ ms/));
  await terminal.press('?', 'Everywhere');
}

describe.each(Object.keys(MOVERS))('%s in mid-drive', (id) => {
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
