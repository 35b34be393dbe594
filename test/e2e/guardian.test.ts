/** A stop stays owed, and an e-stop stays latched, whichever process dies. */
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { setMoving } from '../support/faults.js';
import { BIN, eventually, stateOf } from '../support/lab.js';
import { relayTo } from '../support/relay.js';
import { recordsIn } from '../support/state-folder.js';
import { allStop, comes } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

const ledgerOf = (lab) => lab.file('.local/state/roverdeck/ledger');
/** Time for a guardian to start, notice, and wait out a link's longest back-off. */
const stopped = (lab) => allStop(lab, 5000);
/** Each look searches /proc, so it looks seldom. */
const noProcessLeft = (lab) =>
  eventually('every process to end', () => lab.processes.length === 0, undefined, 50);

function guardians(lab) {
  return lab.processes.filter((pid) => {
    try {
      return readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('guardian.js');
    } catch {
      return false;
    }
  });
}

/** Starts a command that goes on by itself, and waits until the ledger has it. */
async function leaveOn(lab, id, command, flags = lab.flags) {
  const send = lab.start('send', id, command, '--arm', '--for', '60', '--no-record', ...flags);
  await comes(
    () => `motion: ${send.stderr}`,
    () => lab.moving.includes(id) && recordsIn(ledgerOf(lab)).some(({ going }) => going.length > 0),
  );
  return send;
}

/** Stops them all first, so that none gets a moment to act on the death of another. */
async function killAll(lab) {
  const pids = [...guardians(lab), ...lab.processes];
  for (const signal of ['SIGSTOP', 'SIGKILL']) for (const pid of new Set(pids)) process.kill(pid, signal);
  await noProcessLeft(lab);
}

describe('the guardian', () => {
  it('leaves a board that restarts in silence for its settle time, and reports the stop after it', async () => {
    const lab = await useLab('suspension');
    writeFileSync(lab.file('c.toml'), '[suspension]\nsettle_ms = 2200');
    const flags = [...lab.flags, '--config', lab.file('c.toml')];
    const send = await leaveOn(lab, 'suspension', 'drive 1 0', flags);
    process.kill(lab.controllers[0], 'SIGKILL');
    expect((await send.ended).stderr).toContain('Suspension: stop sent');
    const { reads, changes } = lab.devices.suspension;
    await stopped(lab);
    const stoppedAtMs = changes.at(-1).atMs;
    const lastDriven = reads.findLast(({ data }) => data.some(Boolean));
    expect(stoppedAtMs - lastDriven.atMs).toBeGreaterThan(2000);
  });

  it('is replaced when it dies, and stops a frozen controller’s device with no client left', async () => {
    const lab = await useLab('battlecreek');
    const served = await lab.serve('--no-record');
    const send = await leaveOn(lab, 'battlecreek', 'motor 2 velocity 300');
    const [first] = guardians(lab);
    process.kill(first, 'SIGKILL');
    await eventually('a new guardian', () => guardians(lab).some((pid) => pid !== first));
    served.child.kill('SIGSTOP');
    send.child.kill('SIGKILL');
    await stopped(lab);
    await noProcessLeft(lab);
    expect(recordsIn(ledgerOf(lab))).toMatchObject([{ going: [], owed: null, latch: null }]);
  });

  it.each(['SIGSTOP', 'SIGKILL'])(
    'knows what to stop from birth, when its controller gets %s before a word to it',
    async (signal) => {
      const lab = await useLab('battlecreek');
      // The controller signals itself as soon as it has spawned its second guardian.
      writeFileSync(
        lab.file('strike.cjs'),
        `
      const { prototype } = require('node:child_process').ChildProcess;
      const { spawn } = prototype;
      let guardians = 0;
      prototype.spawn = function (options) {
        const result = spawn.call(this, options);
        if (options.args.join().includes('guardian.js') && ++guardians === 2) process.kill(process.pid, '${signal}');
        return result;
      };`,
      );
      lab.env.NODE_OPTIONS = `--require ${lab.file('strike.cjs')}`;
      await lab.serve('--no-record');
      delete lab.env.NODE_OPTIONS;
      const send = await leaveOn(lab, 'battlecreek', 'motor 2 velocity 300');
      const [first] = guardians(lab);
      process.kill(first, 'SIGKILL');
      await eventually('a new guardian', () => guardians(lab).some((pid) => pid !== first));
      send.child.kill('SIGKILL');
      await stopped(lab);
      await noProcessLeft(lab);
      expect(recordsIn(ledgerOf(lab))).toMatchObject([{ going: [], owed: null, latch: null }]);
    },
  );

  it('stays with a stop that cannot be delivered, which status and doctor show, until the link returns', async () => {
    const lab = await useLab('battlecreek');
    const relay = await relayTo(lab.devices.battlecreek);
    const send = await leaveOn(lab, 'battlecreek', 'motor 2 velocity 300', ['--battlecreek', relay.address]);
    relay.drop();
    expect(await send.ended).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('A guardian keeps trying'),
    });
    await eventually('the guardian alone', () => recordsIn(ledgerOf(lab))[0].owner.role === 'guardian');
    for (const { code, stdout } of await Promise.all([lab.run('status'), lab.run('doctor')])) {
      expect(stdout).toMatch(
        /Battlecreek at .* a stop is owed, NOT DELIVERED \(motor 2\); guardian \d+ keeps trying/,
      );
      expect(code).toBe(1);
    }
    await works(() => expect(lab.moving).toEqual(['battlecreek']));
    relay.up = true;
    await stopped(lab);
    await noProcessLeft(lab);
  });

  it('has a successor when a controller takes its debt over and then fails to start', async () => {
    const lab = await useLab('battlecreek');
    const relay = await relayTo(lab.devices.battlecreek);
    const flags = ['--battlecreek', relay.address];
    const send = await leaveOn(lab, 'battlecreek', 'motor 2 velocity 300', flags);
    relay.drop();
    await send.ended;
    await eventually('the guardian alone', () => recordsIn(ledgerOf(lab))[0].owner.role === 'guardian');
    const first = recordsIn(ledgerOf(lab))[0].owner.pid;
    writeFileSync(lab.file('taken.mcap'), '');
    expect((await lab.run('serve', '--record', lab.file('taken.mcap'), ...flags)).code).not.toBe(0);
    await eventually('the first guardian to give way', () => !stateOf(first));
    relay.up = true;
    await stopped(lab);
    await noProcessLeft(lab);
  });
});

describe('with every process killed at once', () => {
  it('the next controller first stops what was left on, and says so', async () => {
    const lab = await useLab('multivator');
    await leaveOn(lab, 'multivator', 'SetMode Diagnostics; DiagSet Sprayer[01]=ON');
    await killAll(lab);
    await works(() => expect(lab.moving).toEqual(['multivator']));
    const { stdout, stderr } = await lab.run('send', 'multivator', 'GetState Mode', ...lab.flags);
    expect([stdout, lab.moving]).toEqual(['Diagnostics\n', []]);
    expect(stderr).toContain('Multivator: stopped what an earlier controller left going');
    await noProcessLeft(lab);
  });

  it('"pay", which the systemd unit runs, stops it from the ledger alone', async () => {
    const lab = await useLab('kmc');
    await leaveOn(lab, 'kmc', 'drive 1 0');
    await killAll(lab);
    await works(() => expect(lab.moving).toEqual(['kmc']));
    expect(readFileSync('systemd/roverdeck.service', 'utf8')).toMatch(/^ExecStopPost=.* roverdeck pay$/m);
    const paid = await lab.run('pay');
    await stopped(lab);
    await works(() =>
      expect(paid).toMatchObject({ code: 0, stdout: expect.stringMatching(/^KMC: stop (sent|ack)/) }),
    );
    expect(recordsIn(ledgerOf(lab))).toMatchObject([{ going: [], owed: null }]);
  });
});

describe('the latch', () => {
  it('set between two calls of a script refuses the next, until a console clears it', async () => {
    const lab = await useLab('suspension');
    const drive = () => lab.run('send', 'suspension', 'drive 1 0', '--arm', '--for', '0.1', ...lab.flags);
    await lab.run('send', 'suspension', 'stop', ...lab.flags);
    expect(await lab.run('estop')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Suspension: e-stop sent'),
    });
    expect(await drive()).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('the e-stop is latched'),
    });
    expect(lab.devices.suspension.starts).toBe(0);
    const terminal = await lab.console([], { columns: 120 });
    await terminal.shows(/"roverdeck estop" by \S+ \(\d+\), latched since \d{4}-\d\d-\d\d \d\d:\d\d:\d\d/);
    await terminal.clear();
    terminal.type('\x03');
    await noProcessLeft(lab);
    expect(recordsIn(ledgerOf(lab))).toMatchObject([{ latch: null }]);
  });

  it('is set on the config’s devices with no controller, and a later serve starts in E-STOP', async () => {
    const lab = await useLab('multivator');
    writeFileSync(
      lab.file('c.toml'),
      `[multivator]\naddress = "${lab.devices.multivator.address.replace('127.0.0.1', 'localhost')}"`,
    );
    expect(await lab.run('estop', '--config', lab.file('c.toml'))).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Multivator: e-stop acknowledged'),
    });
    expect(lab.devices.multivator.sim.estopped).toBe(true);
    const served = await lab.serve();
    await eventually('the cause', () =>
      /E-STOP: "roverdeck estop" by \S+ \(\d+\), latched since/.test(served.stdout),
    );
  });

  it('is set by estop on a controller that has a runtime folder of its own', async () => {
    const lab = await useLab('kmc');
    const send = lab.start('send', 'kmc', 'drive', '0.5', '0', '--arm', '--for', '60', ...lab.flags);
    await comes('motion', () => lab.devices.kmc.sim.moving);
    lab.env.XDG_RUNTIME_DIR = lab.file('other');
    const estop = await lab.run('estop');
    await allStop(lab);
    expect((await send.ended).code).toBe(1);
    // A starved controller is taken for frozen, and is stopped without its help.
    await works(() =>
      expect(estop).toMatchObject({
        code: 0,
        stdout: expect.stringMatching(/^Controller \d+: E-STOP latched\n {2}KMC: e-stop sent\n$/),
      }),
    );
  });

  it('is set by estop on a frozen controller, which it kills', async () => {
    const lab = await useLab('suspension');
    const served = await lab.serve();
    await eventually('its record', () => recordsIn(ledgerOf(lab)).length > 0);
    served.child.kill('SIGSTOP');
    expect(await lab.run('estop')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Suspension: e-stop sent'),
    });
    expect(stateOf(served.child.pid)).toBeUndefined();
    expect(recordsIn(ledgerOf(lab))).toMatchObject([
      { latch: { cause: expect.stringMatching(/^"roverdeck estop" by \S+ \(\d+\)$/) } },
    ]);
  });
});

describe('a device has one owner', () => {
  it('which a plain console joins, and which is named to one that wants more', async () => {
    const lab = await useLab('battlecreek');
    const served = await lab.serve();
    const flags = ['--battlecreek', lab.devices.battlecreek.address.replace('127.0.0.1', 'localhost')];
    const [joined, greedy] = [lab.open(flags), lab.open([...flags, '--kmc', 'sim'], { columns: 200 })];
    expect(await greedy.ended()).toBe(1);
    expect(greedy.screen).toContain(`controller ${served.child.pid} owns Battlecreek at localhost`);
    await joined.ready();
    expect(lab.controllers).toEqual([served.child.pid]);
    expect(lab.devices.battlecreek.peers.size).toBe(1);
  });

  it('which outlasts a logout: the hang-up, and the loss of its socket', async () => {
    const lab = await useLab('suspension');
    const { child } = await lab.serve();
    child.kill('SIGHUP');
    rmSync(lab.file('roverdeck'), { recursive: true });
    await eventually('the socket', () => existsSync(lab.file(`roverdeck/${child.pid}.sock`)));
    expect(await lab.run('estop')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('E-STOP latched'),
    });
  });
});

describe('over ssh', () => {
  /** An `ssh` with a noisy login, which runs its command here. The host `down` refuses, and `hung` waits for a file. */
  function fakeSsh(lab) {
    const script = [
      '#!/bin/bash',
      `echo "$@" > ${lab.file('ssh.args')}`,
      'case "${@: -2:1}" in',
      '  down) echo "ssh: connect to host down: No route to host" >&2; exit 255;;',
      `  hung) until [ -e ${lab.file('go')} ]; do sleep 0.05; done; exit 255;;`,
      'esac',
      'echo "Touch your key" >&2',
      "printf 'Welcome\\n\\033]0;pi@rover\\007'",
      'exec bash -c "${@: -1}"',
    ];
    writeFileSync(lab.file('ssh'), script.join('\n'), { mode: 0o755 });
    lab.env.PATH = `${lab.folder}:${lab.env.PATH}`;
    return ['--remote-command', `${process.execPath} ${BIN}`];
  }

  it('a frozen controller is ended, the console is told, and Space still latches', async () => {
    const lab = await useLab('battlecreek');
    const served = await lab.serve();
    const terminal = lab.open(['attach', '--ssh', 'robot', ...fakeSsh(lab)], { columns: 120 });
    await terminal.ready();
    expect(terminal.output).toContain('Touch your key');
    expect(readFileSync(lab.file('ssh.args'), 'utf8')).toContain('-o IPQoS=ef');
    await setMoving(lab, terminal, 'battlecreek');
    served.child.kill('SIGSTOP');
    await terminal.shows(/it froze, and its guardian ended it[^]*Battlecreek: stop (sent|acknowledged)/);
    expect(lab.moving).toEqual([]);
    terminal.letGo();
    terminal.type(' ');
    await terminal.shows('Battlecreek: e-stop acknowledged');
    expect(recordsIn(ledgerOf(lab))[0].latch).not.toBeNull();
  });

  it('estop and status give each host a line, and a host that hangs delays no other', async () => {
    const lab = await useLab('suspension');
    await lab.serve();
    const remote = fakeSsh(lab);
    const estop = lab.start('estop', '--ssh', 'hung', '--ssh', 'down', '--ssh', 'car', ...remote);
    await eventually('two lines', () => estop.stdout.split('\n').length > 2);
    expect(estop.stdout).toMatch(/^car: Controller \d+: E-STOP latched; Suspension: e-stop sent$/m);
    expect(estop.stdout).toMatch(/^down: NOT REACHED: ssh: connect to host down: No route to host$/m);
    writeFileSync(lab.file('go'), '');
    expect(await estop.ended).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('hung: NOT REACHED'),
    });

    writeFileSync(lab.file('c.toml'), '[fleet]\nhosts = ["car"]');
    const { code, stdout } = await lab.run(
      'status',
      '--fleet',
      '--json',
      '--config',
      lab.file('c.toml'),
      ...remote,
    );
    expect([code, JSON.parse(stdout)]).toMatchObject([0, { host: 'car', version: 1, mode: 'estop' }]);
  });
});
