/** `estop` and `new-run` through a real ssh and sshd, under the settings and limits that people have. */
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { eventually } from '../support/lab.js';
import { useLab } from '../support/use-lab.js';
import { startSshd } from './support/sshd.js';
import { useNetwork } from './support/use-network.js';

/** A served robot, whose ssh settings end with those of the host `car`. */
async function robot(options) {
  const lab = await useLab('suspension');
  await startSshd(lab, { car: useNetwork() }, options);
  await lab.serve();
  return lab;
}

it('gets past an ssh config that is written for logging in by hand', async () => {
  const lab = await robot();
  const busyPort = /Port (\d+)/.exec(readFileSync(lab.file('ssh_config'), 'utf8'))[1];
  appendFileSync(
    lab.file('ssh_config'),
    `RemoteCommand tmux attach
     RequestTTY force
     LocalForward 127.0.0.1:${busyPort} 127.0.0.1:${busyPort}
     ExitOnForwardFailure yes
     PermitLocalCommand yes
     LocalCommand sleep 20
     SessionType none
     StdinNull yes
     ForkAfterAuthentication yes
     UseKeychain yes\n`,
  );
  expect(await lab.run('estop', '--ssh', 'car')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^car: Controller \d+: E-STOP latched/),
  });
  await lab.open(['attach', '--ssh', 'car']).shows(/^ E-STOP/);
});

it('gets past a shared connection that is dead', async () => {
  const lab = await robot();
  appendFileSync(lab.file('ssh_config'), `ControlMaster auto\nControlPath ${lab.file('shared')}\n`);
  const master = lab.spawn(['ssh', '-N', 'car']);
  await eventually('the shared connection', () => existsSync(lab.file('shared')));
  master.child.kill('SIGSTOP');
  expect(await lab.run('estop', '--ssh', 'car')).toMatchObject({ code: 0 });
  expect(await lab.run('status', '--ssh', 'car')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^car: E-STOP/),
  });
});

it('with --fleet, stops this computer and each host that a broken config shows, and then complains', async () => {
  const [car, laptop] = [await robot(), await useLab('kmc')];
  laptop.env.PATH = car.env.PATH;
  await laptop.serve();
  writeFileSync(laptop.file('c.toml'), '[drive]\nramp_ms = fast\n[fleet]\nhosts = ["bad name", "car"');
  expect(await laptop.run('estop', '--fleet', '--config', laptop.file('c.toml'))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('line 2'),
  });
  for (const lab of [car, laptop]) expect((await lab.run('status')).stdout).toMatch(/^E-STOP/);
});

it('starts a new run on each host that it reaches, with the name as it was typed', async () => {
  const lab = await robot();
  const name = `it's $HOME; north`;
  writeFileSync(lab.file('c.toml'), '[fleet]\nhosts = ["car"]');
  expect(await lab.run('new-run', '--fleet', '--config', lab.file('c.toml'), name)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^car: /),
  });
  await lab.run('new-run', '--ssh', 'car', 'south');
  const runs = (await lab.run('runs', '--json')).stdout.trim().split('\n');
  expect(runs.map((line) => JSON.parse(line).name)).toContain(name);
});

it('reaches 40 hosts with 64 descriptors, and needs no controller of its own', async () => {
  const lab = await useLab();
  const hosts = Array.from({ length: 40 }, (_, index) => `car${index}`);
  writeFileSync(lab.file('c.toml'), `[fleet]\nhosts = ${JSON.stringify(hosts)}`);
  writeFileSync(lab.file('ssh'), '#!/bin/sh\nsleep 0.3; echo "Controller 1: E-STOP latched"', {
    mode: 0o755,
  });
  lab.env.PATH = `${lab.folder}:${lab.env.PATH}`;
  const estop = `${process.execPath} ${lab.bin} estop --fleet --config ${lab.file('c.toml')}`;
  const { code, stdout, stderr } = await lab.spawn(['bash', '-c', `ulimit -n 64; exec ${estop}`]).ended;
  expect([code, stderr, stdout.match(/E-STOP latched/g).length]).toEqual([0, '', 40]);
});

it("passes on none of a host's control characters", async () => {
  const lab = await robot({
    login: String.raw`roverdeck status --json | sed 's/"cause":"/"host":"other",&\\u009b\\u202e/'; exit`,
  });
  const { stdout } = await lab.run('status', '--json', '--ssh', 'car');
  expect(stdout).not.toMatch(/[\u009b\u202e]/);
  expect(JSON.parse(stdout)).toMatchObject({ host: 'car', cause: '\u009b\u202estart' });
});
