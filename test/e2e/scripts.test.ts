import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ALL, eventually } from '../support/lab.js';
import { allStop, comes } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

describe('bad usage', () => {
  it.each([
    [['--bogus'], 'unknown flag --bogus'],
    [['--multivator', '127.0.0.1:99999'], '--multivator: the port must be 1–65535, got 99999'],
    [['--kmc', 'sim', '--kmc-rate', 'fast'], '--kmc-rate must be a number from 10 to 5000, got "fast"'],
    [['--kmc', 'sim', '--kmc-rate', '2000'], '2000 Hz × 9 B'],
    [[], 'standard input is not a terminal'],
    [['send', 'multivator', 'DiagSet Hitch=300', '--arm'], 'height must be 0–100, got 300'],
    [['send', 'multivator', 'DiagSet Hitch=30'], 'add --arm'],
    [['send', 'kmc', 'battery'], 'give --kmc'],
    [['config', '--kmc', 'tty', '--suspension', 'tty'], 'the same address'],
    [['replay', 'package.json'], 'not an MCAP file'],
  ])('%j gives one line and exit code 2', async (args, message) => {
    const { code, stderr, stdout } = await (await useLab()).run(...args);
    expect(stderr).toContain(message);
    expect({ code, stdout, lines: stderr.trimEnd().split('\n').length }).toEqual({
      code: 2,
      stdout: '',
      lines: 1,
    });
  });
});

describe('sim', () => {
  it('prints addresses that other programs can use', async () => {
    const lab = await useLab();
    const sim = lab.start('sim', '--json');
    await eventually('the addresses', () => sim.stdout.endsWith('\n'));
    const addresses = JSON.parse(sim.stdout);
    expect(Object.keys(addresses)).toEqual(ALL);
    const { stdout } = await lab.run('send', 'kmc', 'battery', '--kmc', addresses.kmc);
    await works(() => expect(stdout).toMatch(/^battery 12\.\d+ V\n$/));
  });

  it('starts the multivator as a new board with --blank', async () => {
    const lab = await useLab();
    const sim = lab.start('sim', '--json', '--blank');
    await eventually('the addresses', () => sim.stdout.endsWith('\n'));
    const { multivator } = JSON.parse(sim.stdout);
    const query = 'GetState Configuration[Precision]';
    const { stdout } = await lab.run('send', 'multivator', query, '--multivator', multivator);
    await works(() => expect(stdout).toBe('65535\n'));
  });
});

describe('send', () => {
  it('opens the link itself, and a query only reads', async () => {
    const lab = await useLab('multivator');
    const run = await lab.run('send', 'multivator', 'GetState Hitch', ...lab.flags);
    expect(String(lab.devices.multivator.received)).not.toMatch(/Set/);
    await works(() =>
      expect(run).toMatchObject({ code: 0, stdout: '{"height":80,"dh":0,"target":"STOP"}\n', stderr: '' }),
    );
    expect(String(lab.devices.multivator.received)).not.toMatch(/Estop/);
  });

  it.each([
    ['suspension', 'move -64 64'],
    ['kmc', 'erpm 1 -3000'],
    ['multivator', 'SetMode Processing; Process #10000'],
    ['battlecreek', 'drive 1 -0.5'],
  ])('moves %s with "%s" for a bounded time, and ends made safe', async (id, command) => {
    const lab = await useLab(id);
    const run = await lab.run('send', id, ...command.split(' '), '--arm', '--for', '0.3', ...lab.flags);
    await allStop(lab);
    await works(() => expect([run, lab.devices[id].starts]).toMatchObject([{ code: 0 }, 1]));
    expect(run.stderr).toMatch(/stop (sent|acknowledged)/);
  });

  it('takes the silence after a KMC reset as expected', async () => {
    const lab = await useLab('kmc');
    const run = await lab.run('send', 'kmc', 'reset 0', '--arm', ...lab.flags);
    await works(() => expect(run).toMatchObject({ code: 0, stdout: 'sent\n' }));
    expect(lab.devices.kmc.received.includes('af00010100', 0, 'hex')).toBe(true);
  });

  it('stops when it is killed', async () => {
    const lab = await useLab('battlecreek');
    const send = lab.start(
      'send',
      'battlecreek',
      'motor 2 velocity 300',
      '--arm',
      '--for',
      '60',
      ...lab.flags,
    );
    await comes('motion', () => lab.moving.length === 1);
    send.child.kill('SIGKILL');
    await allStop(lab);
    await eventually('its controller to end', () => lab.controllers.length === 0);
  });

  it("goes through a running controller, and through that controller's gate", async () => {
    const lab = await useLab('multivator');
    const terminal = await lab.console();
    expect((await lab.run('send', 'multivator', 'GetState Mode')).stdout).toBe('Unset\n');
    const move = () => lab.run('send', 'multivator', 'SetMode Processing', '--arm', ...lab.flags);
    expect(await move()).toMatchObject({ code: 1, stderr: expect.stringContaining('holds control') });
    terminal.type('\x03');
    await terminal.ended();
    await lab.serve();
    await lab.run('send', 'multivator', 'Estop');
    expect(await move()).toMatchObject({ code: 1, stderr: expect.stringContaining('the e-stop is latched') });
    expect(String(lab.devices.multivator.received)).not.toContain('Processing');
  });

  it('moves the robot that its config names, not the one that happens to be served', async () => {
    const [lab, other] = [await useLab('suspension'), await useLab('suspension')];
    await lab.serve();
    writeFileSync(lab.file('other.toml'), `[suspension]\naddress = "${other.devices.suspension.address}"`);
    await lab.run(
      'send',
      'suspension',
      'drive 1 0',
      '--arm',
      '--for',
      '0.2',
      '--config',
      lab.file('other.toml'),
    );
    expect(lab.devices.suspension.starts).toBe(0);
    await works(() => expect(other.devices.suspension.starts).toBe(1));
  });

  it("fails with the board's refusal, or with the fix for a missing port", async () => {
    const lab = await useLab('multivator');
    const refused = await lab.run('send', 'multivator', 'DiagSet Hitch=STOP', ...lab.flags);
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('needs Diagnostics mode') });
    const missing = await lab.run('send', 'kmc', 'stop', '--kmc', lab.file('none'));
    expect(missing).toMatchObject({ code: 1, stderr: expect.stringContaining('is missing; plug it in') });
  });
});

describe('status', () => {
  it('prints the same fields once and as a stream', async () => {
    const lab = await useLab('kmc');
    await lab.serve('--no-record');
    const watch = lab.start('status', '--json', '--watch');
    await eventually('three lines', () => watch.stdout.split('"volts"').length > 3);
    const once = JSON.parse((await lab.run('status', '--json')).stdout);
    // `warnings` is there only while there are any, as when a busy machine is slow to write the ledger.
    const fieldsOf = (status) => Object.keys(status).filter((field) => field !== 'warnings');
    expect(fieldsOf(once)).toEqual([
      'version',
      'time',
      'mode',
      'cause',
      'limitPercent',
      'driven',
      'holder',
      'recording',
      'devices',
      'causeType',
      'programs',
      'robot',
    ]);
    expect(fieldsOf(JSON.parse(watch.stdout.split('\n')[0]))).toEqual(fieldsOf(once));
    await works(async () => {
      expect(once.devices).toMatchObject([
        { id: 'kmc', link: 'live', simulated: false, alarms: [], stop: null, telemetry: { speedMps: 0 } },
      ]);
      expect((await lab.run('status')).stdout).toMatch(/^DISARMED[^]*kmc +live/);
    });
  });
});

describe('settings', () => {
  it('saves, shows the difference, and applies with a read-back; an invalid file changes nothing', async () => {
    const lab = await useLab('multivator');
    const { settings } = lab.devices.multivator.sim.machine;
    const file = lab.file('field.toml');
    const run = (...args) => lab.run('settings', ...args, ...lab.flags);
    expect((await run('save', file)).code).toBe(0);
    expect((await run('save', file)).stderr).toContain('never overwritten');
    settings.Precision = 7;

    writeFileSync(
      lab.file('bad.toml'),
      readFileSync(file, 'utf8').replace('HitchRaisedHeight = 80', 'HitchRaisedHeight = 180'),
    );
    expect(await run('apply', lab.file('bad.toml'), '--yes')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('0–100, got 180'),
    });
    expect(await run('apply', file)).toMatchObject({
      code: 2,
      stdout: expect.stringMatching(/^Precision +7 -> 400\n$/),
    });
    expect(settings.Precision).toBe(7);

    const terminal = lab.open(['settings', 'apply', file, ...lab.flags]);
    await terminal.shows('Apply these?');
    terminal.type('y\r');
    expect(await terminal.ended()).toBe(0);
    expect(terminal.screen).toContain('Precision reads back as 400');
    expect(settings.Precision).toBe(400);
  });
});

describe('doctor', () => {
  it('passes healthy links and reports on the terminal, moving nothing', async () => {
    const lab = await useLab(...ALL);
    const terminal = lab.open(['doctor', ...lab.flags], { columns: 160, rows: 60 });
    const code = await terminal.ended();
    expect(Object.values(lab.devices).map(({ starts }) => starts)).toEqual([0, 0, 0, 0]);
    await works(() =>
      expect([code, terminal.screen]).toEqual([
        0,
        expect.stringMatching(/ok +KMC: .* answers[^]*no key releases[^]*answers pings/),
      ]),
    );
    expect(String(lab.devices.multivator.received)).not.toMatch(/Set|Estop/);
  });

  it('names the fix for a busy port, a silent KMC, a blank multivator and a hub with no robot', async () => {
    const lab = await useLab(...ALL);
    const { suspension, kmc, multivator, battlecreek } = lab.devices;
    kmc.sim.faults.add('mute');
    multivator.sim.faults.add('blank');
    battlecreek.sim.faults.add('no-robot');
    lab.spawn([
      process.execPath,
      '-e',
      `import('./dist/lib/suspension.js').then((rover) => rover.init({ port: '${suspension.address}' }))`,
    ]);
    await eventually('the port to be taken', () => suspension.reads.length > 0);
    const { stdout, code } = await lab.run('doctor', ...lab.flags);
    expect(code).toBe(1);
    await works(() => {
      expect(stdout).toMatch(/FAIL Suspension: .* is busy; close the program/);
      expect(stdout).toMatch(/FAIL Multivator: blank settings/);
      expect(stdout).toMatch(/FAIL KMC: .*RTS\/CTS wiring and the baud rate/);
      expect(stdout).toMatch(/FAIL Battlecreek: .*check that the robot server is running/);
    });
  });
});
