import { Duplex } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { Attachment } from '../../src/client/attachment.js';
import { Client } from '../../src/client/client.js';
import { afterDeath, estopRig } from '../../src/client/rescue.js';
import { Server } from '../../src/controller/server.js';
import { pass, settle, useFakeClock } from '../support/in-memory.js';
import { sampleController } from '../support/samples.js';

vi.mock('../../src/client/rescue.js', async (original) => ({
  ...(await original()),
  afterDeath: vi.fn(async () => ({ reason: 'died', ok: true, report: [] })),
  estopRig: vi.fn(async () => ({ ok: true, report: [] })),
  killUnlessHeard: vi.fn(),
}));
useFakeClock();

/** Two ends of a connection whose delay each way can be changed. Order is kept. */
function pair() {
  const delayMs = [1, 1];
  const dueAt = [0, 0];
  const later = (side, action) =>
    setTimeout(
      action,
      (dueAt[side] = Math.max(dueAt[side], performance.now() + delayMs[side])) - performance.now(),
    );
  const ends = [0, 1].map(
    (side) =>
      new Duplex({
        read() {},
        write: (chunk, _, done) => (later(side, () => ends[1 - side].push(chunk)), done()),
        destroy: (error, done) => (later(side, () => ends[1 - side].destroy()), done(error)),
      }),
  );
  return { near: ends[0], far: ends[1], delayMs };
}

async function served(ids = ['suspension', 'multivator']) {
  const { controller, rigs } = await sampleController(ids);
  const server = new Server(controller, []);
  const connect = () => {
    const link = pair();
    server.accept(link.far);
    return link;
  };
  const join = async (script = false) => {
    const link = connect();
    const client = await settle(new Client(link.near).greet(script));
    const ask = async (request) => (await settle(client.ask({ atMs: client.stamp(), ...request }))).text;
    return { ...link, client, ask };
  };
  const armed = async () => {
    const console = await join();
    await console.ask({ type: 'take', force: false });
    await console.ask({ type: 'arm' });
    return console;
  };
  return { controller, rigs, connect, join, armed, mode: () => controller.snapshot().mode };
}

const DRIVE = { type: 'intent', device: 'suspension', motion: { forward: 1, turn: 0 }, press: '1' };
const command = (text) => ({ type: 'command', device: 'multivator', command: text });

describe('the controller', () => {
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
