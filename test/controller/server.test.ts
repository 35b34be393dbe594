import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { Attachment } from '../../src/client/attachment.js';
import { afterDeath, estopRig } from '../../src/client/recovery/rescue.js';
import { Client } from '../../src/client/client.js';
import { pass, settle, useFakeClock } from '../support/in-memory.js';
import { pair, served } from '../support/served.js';

vi.mock('../../src/client/recovery/rescue.js', async (original) => ({
  ...(await original()),
  afterDeath: vi.fn(async () => ({ reason: 'died', ok: true, report: [] })),
  estopRig: vi.fn(async () => ({ ok: true, report: [] })),
  killUnlessHeard: vi.fn(),
}));
let sleptS = 0;
vi.mock('node:os', async (original) => ({
  ...(await original()),
  uptime: () => performance.now() / 1000 + sleptS,
}));
useFakeClock();

const DRIVE = { type: 'intent', device: 'suspension', motion: { forward: 1, turn: 0 }, press: '1' };
const command = (text) => ({ type: 'command', device: 'multivator', command: text });

describe('the controller', () => {
  it('tells a console of release 0.1.0 that it cannot show a named device, and takes its e-stop', async () => {
    const { rigs, connect, join, mode } = await served(['kmc']);
    rigs.kmc.entry.id = 'left';
    rigs.kmc.session.device = { ...rigs.kmc.session.device, id: 'left' };
    const { near } = connect();
    let heard = '';
    near.on('data', (chunk) => (heard += chunk));
    near.write('{"type":"estop","cause":"x"}\n{"type":"hello","version":1,"name":"old","script":false}\n');
    await pass(50);
    expect([mode(), heard]).toEqual([
      'estop',
      expect.stringContaining('cannot show the device left; upgrade'),
    ]);
    expect((await join()).client.open).toBe(true);
  });

  it('lets an observer query and stop, a script set while disarmed, and neither move nor disarm', async () => {
    const { armed, join, mode } = await served();
    await armed();
    const [observer, script] = [await join(), await join(true)];
    for (const request of [
      DRIVE,
      command('SetMode Processing'),
      { type: 'limit', steps: 1 },
      { type: 'take', force: false },
      { type: 'clear' },
    ]) {
      expect([await observer.ask(request), await script.ask(request)]).toEqual(
        Array(2).fill(expect.stringContaining('holds control')),
      );
    }
    expect(await observer.ask(command('GetState Mode'))).toBe('Unset');
    expect(await observer.ask(command('SetConfig Precision=1'))).toContain('holds control');
    expect(await script.ask(command('SetConfig Precision=1'))).toContain('holds control');
    await observer.ask({ type: 'disarm', cause: '' });
    expect(mode()).toBe('armed');
    await observer.ask({ type: 'estop', cause: '' });
    expect(mode()).toBe('estop');
    expect(await script.ask(command('SetConfig Precision=1'))).toBe('Precision reads back as 1');
  });

  it('repeats an e-stop only to a device that has dealt with the last one', async () => {
    const { controller, rigs } = await served();
    const estops = () => rigs.multivator.wire.text().split('Estop').length - 1;
    for (let repeat = 0; repeat < 30; repeat++)
      controller.dispatch({ type: 'estop', cause: { type: 'told', text: '' } });
    expect(estops()).toBe(1);
    await pass(10);
    controller.dispatch({ type: 'estop', cause: { type: 'told', text: '' } });
    expect(estops()).toBe(2);
  });

  it('stops reporting an e-stop once it is cleared', async () => {
    const { armed, controller } = await served();
    const { ask } = await armed();
    await ask({ type: 'estop', cause: '' });
    await ask({ type: 'clear' });
    expect(controller.snapshot().devices.map(({ stop }) => stop)).toEqual([null, null]);
  });

  it('lets no command in under the wrong kind', async () => {
    const { ask } = await (await served()).armed();
    expect(await ask({ ...DRIVE, device: 'multivator', motion: { command: 'DiagSet Hitch=0' } })).toContain(
      'cannot be held',
    );
    expect(await ask(command('Jog Hitch up'))).toContain('must be sent as an intent');
    expect(await ask({ type: 'select', device: 'multivator' })).toContain('not a vehicle');
  });

  it('moves nothing on an intent that was delayed on the way, nor on its renewals', async () => {
    const { armed, rigs } = await served();
    const { ask, delayMs } = await armed();
    delayMs[0] = 300;
    expect(await ask(DRIVE)).toBe('the request arrived late');
    delayMs[0] = 1;
    await ask(DRIVE);
    expect(rigs.suspension.wire.hex().filter((frame) => frame !== '00000000')).toEqual([]);
  });

  it('takes an intent that is no later than its link usually is, and stops as soon as its sender asked', async () => {
    const { armed, rigs } = await served();
    const { client, delayMs } = await armed();
    delayMs[0] = client.transitMs = 600;
    client.send({ ...DRIVE, lifeMs: 120, atMs: client.stamp() });
    expect([
      (await pass(700), rigs.suspension.sim.moving),
      (await pass(30), rigs.suspension.sim.moving),
    ]).toEqual([true, false]);
  });

  it.each([0.92, 1.08])(
    "keeps a request's stamp close behind a clock that runs at %d of ours",
    async (rate) => {
      const { near, far } = pair();
      const client = new Client(near);
      for (let count = 0; count < 300; count++) {
        far.write(`${JSON.stringify({ type: 'pong', atMs: performance.now() * rate })}\n`);
        await pass(100);
        expect(performance.now() * rate - client.stamp()).toSatisfy(
          (behindMs) => behindMs >= 0 && behindMs < 25,
        );
      }
    },
  );

  it("learns from a ping that the controller's clock has stood still, as in a suspend", async () => {
    const { client, far, ask } = await (await served()).armed();
    // To the client, that is the same as a reading from further on.
    far.write(`${JSON.stringify({ type: 'pong', atMs: performance.now() + 5000 })}\n`);
    await pass(5);
    client.send({ type: 'ping', sentMs: performance.now() });
    await pass(5);
    expect(await ask(DRIVE)).toBe('');
  });

  it('disarms when the computer wakes from sleep, and not when its date is set', async () => {
    const { armed, mode, controller } = await served();
    await armed();
    vi.setSystemTime(Date.now() + 3_600_000);
    expect((await pass(200), mode())).toBe('armed');
    sleptS = 60;
    vi.setSystemTime(Date.now() + 60_000);
    expect((await pass(200), controller.snapshot())).toMatchObject({
      mode: 'disarmed',
      cause: 'the computer was asleep',
    });
  });

  it('holds motion until the ledger has it, and lets a stop overtake it', async () => {
    const { armed, controller, rigs } = await served();
    const { client } = await armed();
    rigs.multivator.sim.machine.setMode('Diagnostics');
    controller.beforeMotion = () => new Promise((resolve) => setTimeout(resolve, 10));
    const send = (...requests) =>
      requests.forEach((request) => client.send({ ...request, atMs: client.stamp() }));
    send(DRIVE, command('DiagSet Sprayer[01]=ON'), { type: 'release' }, command('DiagSet Sprayer[01]=OFF'));
    await pass(50);
    expect([
      rigs.suspension.wire.hex().filter((frame) => Number(frame) !== 0),
      rigs.multivator.wire.text().includes('=ON'),
    ]).toEqual([[], false]);
    send({ ...DRIVE, press: '2' });
    expect([
      (await pass(9), rigs.suspension.sim.moving),
      (await pass(3), rigs.suspension.sim.moving),
    ]).toEqual([false, true]);
  });

  it('lets a console see that the states it gets are old', async () => {
    const { client, delayMs } = await (await served()).join();
    delayMs[1] = 800;
    await pass(2000);
    expect([client.silentMs < 150, new Attachment(client).frozen]).toEqual([true, true]);
  });

  it('stops 250 ms after the last intent, without a word from the console', async () => {
    const { armed, rigs } = await served();
    const { client } = await armed();
    client.send({ ...DRIVE, atMs: client.stamp() });
    expect([
      (await pass(240), rigs.suspension.sim.moving),
      (await pass(15), rigs.suspension.sim.moving),
    ]).toEqual([true, false]);
  });

  it('only reads a shared device that it has not commanded, to the end', async () => {
    const { armed, controller, rigs } = await served();
    await (await armed()).ask(DRIVE);
    await settle(controller.close('quit'));
    expect(rigs.multivator.wire.text()).not.toMatch(/Set|Estop/);
  });

  it('refuses another protocol version, yet obeys its e-stop', async () => {
    const { connect, mode } = await served();
    const { near } = connect();
    near.write('{"type":"hello","version":2,"name":"x","script":true}\n{"type":"estop","cause":"x"}\n');
    await pass(10);
    expect([String(near.read()), mode()]).toEqual([
      expect.stringContaining('speaks protocol 1, not 2'),
      'estop',
    ]);
  });

  it('dismisses a client that sends anything else, and stays disarmed', async () => {
    const { connect, mode } = await served(['suspension']);
    const nearMiss = fc
      .record({ type: fc.constantFrom('arm', 'intent', 'hello', 'take'), atMs: fc.jsonValue() })
      .map((value) => JSON.stringify(value));
    for (const line of fc.sample(fc.oneof(fc.string(), fc.json(), nearMiss), 100)) {
      const { near } = connect();
      near.write(`${line}\n`);
      await pass(5);
      expect(JSON.parse(near.read()).type).toBe('bye');
    }
    expect(mode()).toBe('disarmed');
  });
});

describe('an attachment whose controller goes without a goodbye', () => {
  it.each([
    ['turns to its guardian', 1, 1],
    ['does not, if it had stopped listening and the goodbye may have been lost', 5000, 0],
  ])('%s', async (_, delay, rescues) => {
    afterDeath.mockClear();
    estopRig.mockClear();
    const { client, far, delayMs } = await (await served(['suspension'])).join();
    const attachment = new Attachment(client);
    delayMs[1] = delay;
    await pass(200);
    far.destroy();
    await pass(5100);
    expect([attachment.ending !== undefined, afterDeath.mock.calls.length]).toEqual([true, rescues]);
    attachment.ensureEstop();
    await settle(attachment.leave('quit'));
    expect(estopRig).toHaveBeenCalledOnce();
  });
});

it('cuts a state that is too long to send, and says whose it was', async () => {
  const { join, rigs } = await served();
  const { client } = await join();
  const alarms = Array.from({ length: 900 }, (_, index) => `${index} ${'é'.repeat(1000)}`);
  rigs.multivator.session.adapter.alarms = () => alarms;
  await pass(1000);
  expect(client.lagMs).toBeLessThan(150);
  expect(client.snapshot.warnings).toEqual([
    'Too much to show: lists and texts of Multivator are cut short.',
  ]);
  expect(client.snapshot.devices[1].alarms[0]).toMatch(/^0 é+…$/);
  expect((await join()).client.log.length).toBeGreaterThan(0);
});

it('lets a client that has come to stop something into a full house', async () => {
  const { join, connect } = await served();
  for (let seat = 0; seat < 32; seat++) await join();
  await expect(join()).rejects.toThrow('32 clients');
  const client = await settle(new Client(connect().near).greet(true, 1000, true));
  expect(client.snapshot.mode).toBe('disarmed');
});
