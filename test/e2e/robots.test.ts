/** Each command, stop and latch reaches its own device, where there are two that it could be. */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { sleep } from '../../src/base/time.js';
import { encode } from '../../src/devices/kmc/protocol.js';
import { eventually, stateOf } from '../support/lab.js';
import { allStop, comes, staysStill, stops } from '../support/outcomes.js';
import { relayTo } from '../support/relay.js';
import { recordsIn } from '../support/state-folder.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

const RELEASED = 'test/fixtures/ledger-0.1.0';
const ledgerOf = (lab) => lab.file('.local/state/roverdeck/ledger');
const table = (name, kind, { address }) => `[devices.${name}]\nkind = "${kind}"\naddress = "${address}"\n`;

/** A program that, once it may, keeps writing what `line` gives. */
function program(lab, flags, line) {
  const pipe = lab.spawn(
    [process.execPath, lab.bin, 'pipe', '--arm', '--no-record', ...flags],
    undefined,
    'pipe',
  );
  pipe.child.stdin.on('error', () => {});
  const write = () => pipe.child.stdin.write(`${JSON.stringify(line())}\n`);
  const writing = setInterval(() => pipe.stdout.includes('"allowed":true') && write(), 20);
  void pipe.ended.then(() => clearInterval(writing));
  return pipe;
}

it('the guardian stops two KMCs, and each has its own record', async () => {
  const lab = await useLab();
  const [left, right] = [await lab.add('left', 'kmc'), await lab.add('right', 'kmc')];
  const config = lab.config('c.toml', table('left', 'kmc', left) + table('right', 'kmc', right));
  const pipe = program(lab, config, () => ({ device: left.starts > 0 ? 'right' : 'left', mps: 0.3 }));
  await comes('one to move after the other', () => right.sim.moving && !left.sim.moving);
  const [controller] = lab.controllers;
  process.kill(controller, 'SIGSTOP');
  // A program drives one vehicle at a time, so the first is set going again by a frame of its own.
  await eventually('the controller to stand still', () => stateOf(controller) === 'T');
  await sleep(50);
  left.sim.accept({ write() {} }).data(encode.control(0.3, 0));
  await works(() => expect(lab.moving).toEqual(['left', 'right']));
  await allStop(lab, 3000);
  const { stderr } = await pipe.ended;
  await works(() => expect(stderr).toMatch(/^left: stop sent\nright: stop sent$/m));
  expect(recordsIn(ledgerOf(lab))).toMatchObject([
    { device: 'kmc', name: 'left', address: left.address, going: [], owed: null },
    { device: 'kmc', name: 'right', address: right.address, going: [], owed: null },
  ]);
});

it('the stops and latches that release 0.1.0 left are honoured, on a topic that nobody names again', async () => {
  const lab = await useLab('kmc', 'ros');
  const { kmc, ros } = lab.devices;
  ros.sim.faults.add('namespaced').add('root-rosapi');
  mkdirSync(ledgerOf(lab), { recursive: true });
  for (const name of readdirSync(RELEASED)) {
    const text = readFileSync(`${RELEASED}/${name}`, 'utf8').trimEnd();
    const here = text
      .replaceAll('/tmp/car-ports/ttyKMC', kmc.address)
      .replaceAll('127.0.0.1:36997', ros.address);
    writeFileSync(`${ledgerOf(lab)}/${name}`, here);
  }
  ros.sim.commanded = { ...ros.sim.commanded, mps: 0.2 };

  const onDefaultTopic = await lab.run('send', 'ros', 'stop', '--no-record', ...lab.flags);
  await stops(ros, 6000);
  await works(() => expect(onDefaultTopic.stderr).toMatch(/An e-stop is owed, .*\(\/bot7\/cmd_vel\)/));

  const config = lab.config('c.toml', '[ros]\ncmd_vel_topic = "/bot7/cmd_vel"');
  const drive = (id) => lab.run('send', id, 'drive 1 0', '--arm', '--no-record', ...lab.flags, ...config);
  ros.changes.length = 0;
  for (const device of [kmc, ros])
    await staysStill(
      device,
      async () => {
        const { code, stderr } = await drive(device.device.id);
        expect(code).toBe(1);
        await works(() => expect(stderr).toContain('the e-stop is latched'));
      },
      0,
    );
  const latched = recordsIn(ledgerOf(lab)).filter(({ latch }) => latch?.wallMs === 1798187387799);
  await works(() =>
    expect(latched).toMatchObject([
      { device: 'kmc', owed: null },
      { device: 'ros', owed: null, machine: '/bot7/cmd_vel' },
    ]),
  );
});

it('the guardian stops a device again that commands held up on the old connection start', async () => {
  const lab = await useLab('battlecreek');
  const { battlecreek } = lab.devices;
  const relay = await relayTo(battlecreek);
  battlecreek.address = relay.address;
  const served = await lab.serve('--no-record');
  let forward = 0.4;
  const pipe = program(lab, [], () => ({ device: 'battlecreek', forward: (forward = 1 - forward) }));
  await comes('motion', () => battlecreek.sim.moving);
  relay.holdUp();
  await sleep(100);
  await comes('a command to be held up', () => relay.heldBytes > 0);
  served.child.kill('SIGKILL');
  await stops(battlecreek, 3000);
  await pipe.ended;

  const { starts } = battlecreek;
  relay.letThrough();
  await comes('the held-up command to start it', () => battlecreek.starts > starts);
  await stops(battlecreek);
});

it('nothing is armed that the guardian cannot load', async () => {
  const lab = await useLab('kmc');
  writeFileSync(
    lab.file('break.cjs'),
    `const Module = require('node:module');
     const load = Module._load;
     if (process.argv[1].endsWith('guardian.js'))
       Module._load = (name, ...rest) => {
         if (name.includes('serialport')) throw new Error('no binding');
         return load(name, ...rest);
       };`,
  );
  lab.env.NODE_OPTIONS = `--require ${lab.file('break.cjs')}`;
  let sent;
  const send = async () =>
    (sent = await lab.run('send', 'kmc', 'drive 1 0', '--arm', '--no-record', ...lab.flags));
  await staysStill(lab.devices.kmc, send, 0);
  expect(sent.code).toBe(1);
  await works(() => expect(sent.stderr).toContain('the guardian cannot stop KMC (no binding)'));
});

it('a Suspension on the port meant for a KMC stays still, and is free again once the config is put right', async () => {
  const lab = await useLab('suspension');
  const { suspension } = lab.devices;
  await staysStill(suspension, async () => {
    const { stdout } = await lab.run(
      'estop',
      ...lab.config('c.toml', `[kmc]\naddress = "${suspension.address}"`),
    );
    await works(() => expect(stdout).toContain('KMC: e-stop NOT DELIVERED'));
  });
  const [{ owner }] = recordsIn(ledgerOf(lab));
  const served = await lab.serve('--no-record');
  await eventually('the guardian to give the port up', () => !lab.processes.includes(owner.pid));
  await works(() => expect(served.code).toBeUndefined());
  expect(recordsIn(ledgerOf(lab))).toMatchObject([
    { device: 'kmc', owed: 'estop' },
    { device: 'suspension' },
  ]);
});
