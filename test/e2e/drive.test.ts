import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { decodePacket, DocumentSplitter } from '../../src/devices/battlecreek/daylite.js';
import { ALL, eventually, stateOf } from '../support/lab.js';
import { kitty } from '../support/terminal.js';
import { allStop, comes, staysStill } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

describe('the built console', () => {
  it('opens on labelled simulators in a room, guides a newcomer, and leaves nothing behind', async () => {
    const lab = await useLab();
    const terminal = await lab.console();
    expect(terminal.screen).toMatch(/^ DISARMED .* SIMULATED .* REC/);
    expect(terminal.screen).toContain('Press r to arm, then hold w to drive');
    expect(terminal.emulator.buffer.active.type).toBe('alternate');
    expect(terminal.screen).toContain('New here?  r arms  w drives');
    const [controller] = lab.controllers;
    await terminal.arm();
    terminal.hold('w');
    expect(terminal.screen).toMatch(/3 KMC.* scan .* guarded/);
    await works(() => terminal.shows(/KMC (slowed|stopped): obstacle/, 15_000));
    await terminal.shows('New here?  SPACE stops everything');
    terminal.letGo();
    terminal.type('\x03');
    expect(await terminal.ended()).toBe(0);
    expect(terminal.restored).toBe(true);
    expect(terminal.screen).toContain('Recorded to');
    expect(terminal.output.split('\x1b[2J')).toHaveLength(2);
    await eventually('the controller to end', () => !stateOf(controller));
  });

  it('puts the right bytes on each of four real links', async () => {
    const lab = await useLab(...ALL);
    const { suspension, kmc, multivator, battlecreek } = lab.devices;
    const terminal = await lab.console();
    expect(terminal.screen).not.toContain('SIMULATED');
    await terminal.press('w', 'Not armed; press r to arm');
    expect(suspension.received.every((byte) => byte === 0)).toBe(true);
    expect(String(multivator.received)).not.toMatch(/Set|Estop/);

    const sees = (device, hex) => comes(hex, () => device.received.includes(hex, 0, 'hex'));
    await terminal.arm();
    terminal.hold('s');
    await sees(suspension, '01950295');
    await sees(suspension, '01c002c0');
    terminal.letGo();
    terminal.type('3');
    terminal.hold('q');
    await sees(kmc, 'a50000803f0000c03f');
    await works(() => terminal.shows(/speed +(0\.9\d|1\.00) m\/s/));
    terminal.letGo();
    terminal.type('4');
    terminal.hold('\x1b[A');
    await comes('half power', () => battlecreek.sim.robot.motors[1].power === 500);
    terminal.letGo();
    await allStop(lab);
    const messages = [...new DocumentSplitter().push(battlecreek.received)].map(
      (document) => decodePacket(document).msg,
    );
    expect(messages).toContainEqual({ port: 0, mode: 0, direction: 1, power: 50 });
    expect(messages.at(-1)).toEqual({ port: 1, stop: true });

    terminal.type('ww ');
    await terminal.shows(/^ E-STOP/);
    await terminal.shows('acknowledged: Multivator, Battlecreek  sent: Suspension, KMC');
    expect(String(multivator.received)).toContain(
      'Estop\nSetMode Diagnostics\nDiagSet Sprayer[FF]=OFF\nDiagSet Tiller[7]=STOP\nDiagSet Hitch=STOP\n',
    );
    expect(lab.moving).toEqual([]);
    await terminal.clear();
    expect(battlecreek.sim.aborts).toBe(0);
  });

  it('works the multivator from its panel, and makes it safe on quitting', async () => {
    const lab = await useLab('multivator');
    const { multivator } = lab.devices;
    const terminal = await lab.console();
    const sends = async (keys, line, logged = line) => {
      terminal.type(keys);
      await works(async () => {
        await terminal.shows(`Multivator: ${logged}: `);
        expect(String(multivator.received)).toContain(`${line}\n`);
      });
    };
    await terminal.arm();
    terminal.type('\r');
    await works(() => terminal.shows('Needs Diagnostics mode, not Unset; press f to switch'));
    await sends('f', 'SetMode Diagnostics');
    await terminal.shows('enter set');
    await sends('\r30\r', 'DiagSet Hitch=30', 'hitch to 30%');
    await sends('jljjl\r5\r', 'DiagSet Tiller[5]=5', 'tillers 0, 2 to 5%');
    await sends('jj\r', 'DiagSet Sprayer[02]=ON', 'sprayer 1 on');
    await sends('o', 'SetMode Processing');
    await terminal.shows(/Processing ┓/);
    terminal.type('p\rl');
    terminal.type('j\r');
    await works(() => terminal.shows('Will send: Process #12000'));
    await sends('p', 'Process #12000');
    await works(() => terminal.shows(/1 on in \d\.\d s/));
    terminal.type('\x1b');
    await terminal.shows('g setup');
    terminal.type('g\r');
    await sends('350\r', 'SetConfig Precision=350');
    await terminal.shows(/Precision +350 ms/);
    terminal.type('\x03');
    expect(await terminal.ended()).toBe(0);
    expect(lab.moving).toEqual([]);
  });

  it('holds without a stutter across a 660 ms repeat delay', async () => {
    const lab = await useLab('suspension');
    const { suspension } = lab.devices;
    const terminal = await lab.console();
    await terminal.arm();
    terminal.hold('w', 660);
    await comes('full speed', () => suspension.sim.left === 64);
    await works(() => expect(suspension.changes.map(({ moving }) => moving)).toEqual([true]));
  });

  it('combines held keys once releases are reported, on any layout', async () => {
    const lab = await useLab('suspension');
    const { sim } = lab.devices.suspension;
    const terminal = await lab.console();
    await terminal.press('r', /^ ARMED.*releases/, (key) => terminal.type(kitty.tap(key)));
    terminal.type('\x1b[1094::119u');
    terminal.hold(kitty.press('a'), 33, kitty.repeat('a'));
    await comes('a left turn', () => sim.left === 38 && sim.right === 64);
    terminal.letGo();
    terminal.type(kitty.release('a'));
    await comes('straight on', () => sim.left === 64 && sim.right === 64);
    terminal.type('\x1b[99;5u');
    expect(await terminal.ended()).toBe(0);
    await allStop(lab);
  });

  it('drives on repeats alone in a terminal that answers nothing', async () => {
    const lab = await useLab('suspension');
    const terminal = await lab.console([], { answers: false });
    await terminal.arm();
    expect(terminal.screen).toContain('link unknown  repeats');
    terminal.hold('W');
    await comes('full speed', () => lab.devices.suspension.sim.left === 64);
    terminal.letGo();
    await allStop(lab);
  });

  it('drops what was typed before the first frame, and never runs a paste', async () => {
    const lab = await useLab('suspension');
    const terminal = lab.open(lab.flags);
    await staysStill(
      lab.devices.suspension,
      async () => {
        terminal.type('rwww\r');
        await terminal.ready();
        terminal.type('\x1b[200~rwww\x1b[201~');
        await terminal.shows('Pasted text is ignored');
        terminal.type('ц');
        await terminal.shows('the arrow keys drive in any layout');
        expect(terminal.screen).toMatch(/^ DISARMED/);
      },
      0,
    );
  });

  it('shows an absent device with its fix, and drives the others', async () => {
    const lab = await useLab('suspension');
    const terminal = lab.open([...lab.flags, '--kmc', lab.file('ttyNone')], { columns: 120 });
    await terminal.shows('ttyNone is missing; plug it in');
    await terminal.shows('port open');
    await terminal.arm();
    terminal.hold('w');
    await comes('motion', () => lab.moving.length === 1);
    terminal.type(' ');
    await allStop(lab);
    await terminal.shows('NOT DELIVERED: KMC  sent: Suspension');
  });

  it('follows resizes, and keeps the e-stop at any size', async () => {
    const lab = await useLab(...ALL);
    const terminal = await lab.console();
    terminal.resize(140, 45);
    await terminal.shows(/1 Suspension.*\n[^]*╭ 2 Multivator.*╭ 3 KMC/);
    terminal.resize(44, 16);
    await terminal.shows(/┏ 1 Suspension[^]*\n 2 Multivator.*\n 3 KMC.*\n 4 Battlecreek/);
    terminal.resize(16, 2);
    terminal.type(' ');
    await terminal.shows(/^ E-STOP.*\n SPACE e-stop/);
  });

  it('honours NO_COLOR, and is ASCII outside UTF-8', async () => {
    const lab = await useLab(...ALL);
    const terminal = await lab.console([], { env: { NO_COLOR: '1', LANG: 'C' } });
    expect(terminal.output).toMatch(/^[\0-~]*$/);
    expect(terminal.output).not.toMatch(/\x1b\[[\d;]*\b(3\d|4\d|9\d)m/);
    expect(terminal.emulator.buffer.active.getLine(0).getCell(1).isInverse()).toBeTruthy();
  });

  it('counts garbage from a device, and shows it in the wire view as text', async () => {
    const lab = await useLab('multivator');
    const terminal = await lab.console();
    lab.devices.multivator.sim.faults.add('garbage');
    await terminal.shows(/\d+ bad ◌ stale/);
    terminal.type('v');
    await terminal.shows('MALFORMED ?[2J{"height":');
    terminal.type('p');
    await terminal.shows('paused');
    expect(terminal.output.split('\x1b[2J')).toHaveLength(2);
  });

  it.each([true, false])("takes a click, and rings for a script's e-stop if bell is %s", async (bell) => {
    const lab = await useLab('suspension', 'kmc');
    writeFileSync(lab.file('robot.toml'), `[screen]\nbell = ${bell}\n`);
    const terminal = await lab.console(['--config', lab.file('robot.toml')]);
    const row = terminal.screen.split('\n').findIndex((text) => text.startsWith(' 3 KMC'));
    await terminal.press([`\x1b[<0;4;${row + 1}M`], '┏ 3 KMC');
    expect(terminal.banner).toMatch(/^ DISARMED/);
    await lab.run('estop');
    await terminal.shows(/^ E-STOP/);
    expect(terminal.output.includes('\x07')).toBe(bell);
  });

  it('takes limits, sides and keys from a config file', async () => {
    const lab = await useLab('suspension');
    const config =
      '[suspension]\nmax_speed = 100\ninvert_left = true\n[drive]\nlimit_percent = 80\n[keys]\nforward = "i"\n';
    writeFileSync(lab.file('robot.toml'), config);
    const terminal = await lab.console(['--config', lab.file('robot.toml')]);
    expect(terminal.screen).toContain('hold i to drive');
    await terminal.arm();
    terminal.hold('i');
    const { sim } = lab.devices.suspension;
    await comes('80% of 100', () => sim.left === -80 && sim.right === 80);
  });
});
