import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { describe, expect, it } from 'vitest';
import { setMoving } from '../support/faults.js';
import { BIN, eventually, stateOf } from '../support/lab.js';
import { allStop, staysStill } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

async function attach(lab, ...args) {
  const terminal = lab.open(['attach', ...args], {
    columns: 100,
    env: { PATH: `${lab.folder}:${lab.env.PATH}` },
  });
  await terminal.ready();
  return terminal;
}

describe('serve and attach', () => {
  it('has one console in control; taking it disarms; anyone can e-stop', async () => {
    const lab = await useLab('suspension');
    const served = await lab.serve();
    const first = await attach(lab);
    const second = await attach(lab);
    await second.shows(`(${first.pid}) holds control`);
    await second.press('r', 'Only observing; press t to take control');
    await setMoving(lab, first, 'suspension');
    await second.press('t', 'Take control from');
    second.type('y');
    await works(() => first.shows(/^ \S+ {2}observing/));
    expect(first.banner).toMatch(/^ DISARMED/);
    await allStop(lab);
    await staysStill(
      lab.devices.suspension,
      async () => {
        await second.arm();
        first.letGo();
        first.type(' ');
        await second.shows(/E-STOP: Space pressed by /);
      },
      0,
    );

    second.type('\x03');
    expect(await second.ended()).toBe(0);
    await first.shows('nobody holds control');
    served.child.kill('SIGTERM');
    expect((await served.ended).code).toBe(0);
    await first.shows('the controller got SIGTERM');
  });

  it('stops when the console in control is killed, and goes on serving', async () => {
    const lab = await useLab('battlecreek');
    await lab.serve();
    const terminal = await attach(lab);
    await setMoving(lab, terminal, 'battlecreek', true);
    terminal.kill('SIGKILL');
    await allStop(lab);
    expect(JSON.parse((await lab.run('status', '--json')).stdout)).toMatchObject({
      mode: 'disarmed',
      holder: null,
    });
  });

  it('listens on a private socket and no network port, and takes over a socket left by a crash', async () => {
    const lab = await useLab('suspension');
    const socket = lab.file('robot.sock');
    const crashed = await lab.serve('--socket', socket);
    expect(statSync(socket).mode & 0o777).toBe(0o600);
    const listening = ['tcp', 'tcp6', 'udp']
      .filter((name) => existsSync(`/proc/net/${name}`))
      .map((name) => readFileSync(`/proc/net/${name}`, 'utf8'))
      .join('');
    const { stdout } = spawnSync('ls', ['-l', `/proc/${crashed.child.pid}/fd`], { encoding: 'utf8' });
    const inodes = stdout.match(/(?<=socket:\[)\d+/g);
    expect(inodes.filter((inode) => listening.includes(` ${inode} `))).toEqual([]);
    expect(await lab.run('serve', '--socket', socket)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('already listens'),
    });
    crashed.child.kill('SIGKILL');
    await crashed.ended;
    await lab.serve('--socket', socket);
    expect((await lab.run('estop')).stdout).toContain('Suspension: e-stop sent');
  });

  it('is not frozen by Ctrl+Z in its own terminal', async () => {
    const lab = await useLab('suspension');
    const shell = lab.terminal(['bash', '--norc', '-i']);
    shell.type(`${process.execPath} ${BIN} serve ${lab.flags.join(' ')}\r`);
    await shell.shows('listens on');
    shell.type('\x1a');
    await shell.shows('^Z');
    expect((await lab.run('status')).code).toBe(0);
  });

  it('is not held up by a client that never reads or talks nonsense', async () => {
    const lab = await useLab('suspension');
    await lab.serve('--socket', lab.file('s'));
    const hung = connect(lab.file('s'))
      .pause()
      .on('error', () => {});
    hung.write(
      `{"type":"hello","version":1,"name":"hung","script":true}\n${'{"type":"wire","device":"none"}\n'.repeat(20_000)}`,
    );
    const rude = connect(lab.file('s')).on('error', () => {});
    rude.write('x'.repeat(17_000));
    expect(String(await once(rude, 'data'))).toContain('over 16384 bytes');
    await setMoving(lab, await attach(lab), 'suspension');
    hung.destroy();
  });

  it('estop reaches every controller, and fails when there is none', async () => {
    const lab = await useLab('suspension');
    expect(await lab.run('estop')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no controller is running'),
    });
    const terminal = await lab.console();
    const other = lab.start('serve', '--multivator', 'sim');
    await eventually('the second controller', () => other.stdout.includes('listens'));
    await setMoving(lab, terminal, 'suspension');
    const { stdout, code } = await lab.run('estop');
    expect(stdout).toContain('Suspension: e-stop sent');
    await allStop(lab);
    // A starved controller is taken for frozen, and is stopped without its help.
    await works(async () => {
      expect(stdout).toContain('Multivator (simulated): e-stop acknowledged');
      expect(code).toBe(0);
      await terminal.shows('E-STOP: "roverdeck estop" by');
    });
  });
});

describe('attach --ssh', () => {
  /** An `ssh` that runs its command here, as the real one would there. Stopping it stalls the link. */
  async function throughSsh(lab) {
    writeFileSync(
      lab.file('ssh'),
      `#!/bin/bash\necho $$ > ${lab.file('ssh.pid')}\nexec bash -c "exec \${@: -1}"\n`,
      { mode: 0o755 },
    );
    const served = await lab.serve();
    const terminal = await attach(lab, '--ssh', 'robot', '--remote-command', `${process.execPath} ${BIN}`);
    await setMoving(lab, terminal, 'battlecreek', true);
    return { served, terminal, relay: Number(readFileSync(lab.file('ssh.pid'))) };
  }

  it('moves nothing with intents that were delayed on the way', async () => {
    const lab = await useLab('battlecreek');
    const { terminal, relay } = await throughSsh(lab);
    process.kill(relay, 'SIGSTOP');
    terminal.type('\x1b[115u');
    await allStop(lab);
    await staysStill(
      lab.devices.battlecreek,
      async () => {
        await terminal.shows(/stale [2-9] s/);
        process.kill(relay, 'SIGCONT');
        await terminal.shows(/^ DISARMED/);
      },
      0,
    );
    terminal.type('\x03');
    expect(await terminal.ended()).toBe(0);
    await eventually('the far end to go', () => !stateOf(relay));
  });

  it('passes on the guardian’s report when the controller dies', async () => {
    const lab = await useLab('battlecreek');
    const { served, terminal } = await throughSsh(lab);
    served.child.kill('SIGKILL');
    // The word depends on whether the guardian saw the motors on before its stop took effect.
    await terminal.shows(/the controller died[^]*Battlecreek: stop (sent|acknowledged)/);
    expect(lab.moving).toEqual([]);
  });

  it("passes on ssh's complaint", async () => {
    const lab = await useLab();
    writeFileSync(lab.file('ssh'), '#!/bin/sh\necho "Permission denied (publickey)." >&2\nexit 255\n', {
      mode: 0o755,
    });
    const terminal = lab.open(['attach', '--ssh', 'robot'], {
      env: { PATH: `${lab.folder}:${lab.env.PATH}` },
    });
    expect(await terminal.ended()).toBe(1);
    expect(terminal.screen.trim()).toBe('roverdeck: robot: Permission denied (publickey).');
  });
});
