import { describe, expect, it } from 'vitest';
import { pass, settle, useFakeClock, wired } from '../../support/in-memory.js';
import { distantRobot, driveFor, messages, published, robot, speeds, texts } from './wire.js';

useFakeClock();

const ROSAPI_FAULTS = ['rosapi-hung', 'no-rosapi', 'services-glob', 'worn'];

describe('what is published', () => {
  it('is nothing while idle, and motion ends with zeros, to which making safe adds none', async () => {
    const { adapter, wire, sim } = await robot();
    adapter.halt();
    await pass(3000);
    expect(published(wire)).toEqual([]);
    await driveFor(adapter, 200);
    adapter.halt();
    expect([sim.moving, adapter.halting()]).toEqual([false, true]);
    await pass(5000);
    expect(await adapter.makeSafe()).toBe('sent');
    expect(speeds(wire)).toEqual([0.5, 0.5, 0.5, 0.5, 0.5, 0, 0, 0, 0, 0, 0]);
    expect(adapter.halting()).toBe(false);
  });

  it('is a zero for a first make-safe, which is never called sent on nothing', async () => {
    const { adapter, wire } = await robot();
    wire.swallows = true;
    expect(await settle(adapter.makeSafe())).toBe('undelivered');
    expect(speeds(wire)[0]).toBe(0);
  });

  it('has all its zeros before the link closes, although the first is heard at once', async () => {
    const { session, adapter, wire } = await robot();
    await driveFor(adapter, 1000);
    await settle(adapter.makeSafe());
    await settle(session.close());
    expect(speeds(wire).slice(-5)).toEqual([0, 0, 0, 0, 0]);
  });

  it('is zeros when a command is not renewed', async () => {
    const { adapter, sim } = await robot();
    adapter.drive(1, 0, 1);
    await pass(350);
    expect(sim.moving).toBe(false);
  });

  it("lets the base's own timeout fire under simulated time", async () => {
    const { adapter, wire, sim } = await robot({ faults: ['stamped', 'sim-time'] });
    await driveFor(adapter, 200);
    wire.unplug();
    expect(sim.moving).toBe(true);
    await pass(550);
    expect(sim.moving).toBe(false);
  });
});

describe('rosapi', () => {
  it.each(ROSAPI_FAULTS)('holds up no zero with the fault %s', async (fault) => {
    const { session, sim } = await robot({ faults: [fault, 'stamped'] });
    sim.commanded = { mps: 0.5, radps: 0 };
    session.deliver('estop');
    await pass(200);
    expect(sim.moving).toBe(false);
    await pass(1000);
    expect([session.state, session.stop.delivery]).toEqual(['live', 'acknowledged']);
  });

  it.each(ROSAPI_FAULTS)("holds up no heir's zero with the fault %s", async (fault) => {
    const { session, sim } = await wired('ros', { open: false, faults: [fault, 'stamped'] });
    sim.commanded = { mps: 0.5, radps: 0 };
    session.inherit(['drive']);
    session.deliver('safe');
    await session.link.open();
    await pass(200);
    expect([sim.moving, session.unconfirmed]).toEqual([false, true]);
    await pass(1000);
    expect(session.unconfirmed).toBe(false);
  });

  it('is not called on the connection that drives, nor while it drives', async () => {
    const { session, adapter, sim } = await wired('ros', { open: false, faults: ['no-rosapi'] });
    const own = { sent: [] };
    session.link.on('sent', (frame) => own.sent.push(Buffer.from(frame)));
    await session.link.open();
    await pass(1000);
    const before = sim.calls;
    await driveFor(adapter, 10_000);
    expect([before, sim.calls]).toEqual([1, 1]);
    expect(messages(own).filter(({ op }) => op === 'call_service')).toEqual([]);
  });

  it.each([
    [[], 2],
    [['rosapi-hung'], 1],
    [['no-driver'], 7],
  ])('gets few calls in two minutes with %j', async (faults, calls) => {
    const { sim } = await robot({ faults });
    await pass(115_000);
    expect(sim.calls).toBe(calls);
  });
});

describe('the word for a stop', () => {
  it('is sent once its zero is heard, and acknowledged once odometry shows rest', async () => {
    const { session, adapter } = await robot();
    const words = [];
    session.on('stop', () => words.push(session.stop.delivery));
    await driveFor(adapter, 1000);
    session.deliver('safe');
    await pass(100);
    expect(words).toEqual(['pending', 'sent']);
    await pass(500);
    expect(words).toEqual(['pending', 'sent', 'acknowledged']);
  });

  it('is acknowledged straight away for a robot at rest, and only sent without odometry', async () => {
    const { adapter, sim } = await robot();
    expect(await settle(adapter.estop())).toBe('acknowledged');
    sim.faults.add('mute');
    expect(await settle(adapter.estop())).toBe('sent');
  });

  it.each([
    [['topics-glob'], "nothing sent on /cmd_vel comes back; check the bridge's topics_glob"],
    [['no-driver'], "nothing subscribes to /cmd_vel; start the robot's driver"],
    [['no-driver', 'no-rosapi'], "comes back; check that the robot's driver runs"],
  ])('is undelivered with %j, names the cause, and arrives when that has gone', async (faults, cause) => {
    const { session, sim } = await robot({ faults });
    sim.commanded = { mps: 0.5, radps: 0 };
    session.deliver('estop');
    await pass(1900);
    expect([session.stop.delivery, session.reason]).toEqual(['undelivered', expect.stringContaining(cause)]);
    await pass(60_000);
    sim.faults.clear();
    await pass(2000);
    expect([sim.moving, session.stop.delivery, session.state]).toEqual([false, 'acknowledged', 'live']);
  });

  it.each(['stalled', 'busy'])('is undelivered while a bridge that is %s holds it', async (fault) => {
    const { adapter, sim } = await robot();
    await driveFor(adapter, 1000);
    sim.faults.add(fault);
    expect([await settle(adapter.makeSafe()), sim.moving]).toEqual(['undelivered', true]);
  });

  it('names a bridge that takes the connection and then does nothing', async () => {
    const { session } = await wired('ros', { faults: ['stalled'] });
    session.deliver('estop');
    await pass(1500);
    expect([session.stop.delivery, session.reason]).toEqual([
      'undelivered',
      expect.stringContaining('does not answer'),
    ]);
  });

  it("is not taken from somebody else's zeros while ours are lost", async () => {
    const { adapter, wire, sim } = await robot({ faults: ['rival-zeros'] });
    await driveFor(adapter, 1000);
    wire.swallows = true;
    expect([await settle(adapter.makeSafe()), sim.moving]).toEqual(['undelivered', true]);
  });

  it('waits for a new publisher to reach the driver, which the echo does not show', async () => {
    const { session, adapter, sim } = await wired('ros', { open: false });
    sim.commanded = { mps: 0.5, radps: 0 };
    session.inherit(['drive']);
    await session.link.open();
    await pass(20);
    expect(sim.moving).toBe(true);
    expect([await settle(adapter.makeSafe()), sim.moving]).toEqual(['acknowledged', false]);
  });

  it('has an owed zero ahead of the subscriptions to readings', async () => {
    const { session, wire } = await wired('ros', { open: false });
    session.inherit(['drive']);
    session.deliver('safe');
    await session.link.open();
    await pass(400);
    const order = messages(wire).map(({ op, topic }) => `${op} ${topic}`);
    expect(order.slice(0, 2)).toEqual(['subscribe /cmd_vel', 'publish /cmd_vel']);
    expect(order).toContain('subscribe /odom');
  });
});

describe('a slow bridge', () => {
  it.each([100, 200])('is driven without a break at a round trip of %i ms', async (roundTripMs) => {
    const { adapter, wire } = await distantRobot(roundTripMs);
    await driveFor(adapter, 5000);
    expect(adapter.telemetry().roundTripMs).toBeGreaterThanOrEqual(roundTripMs);
    expect(speeds(wire)).toEqual(Array(101).fill(0.5));
  });

  it.each(['stalled', 'busy'].flatMap((fault) => [0, 20, 40].map((ms) => [fault, ms])))(
    'that is %s at +%i ms gets 300 ms of motion at most, then zeros',
    async (fault, ms) => {
      const { session, adapter, wire, sim } = await robot();
      await driveFor(adapter, 1000 + ms);
      sim.faults.add(fault);
      wire.sent.length = 0;
      await driveFor(adapter, 450);
      expect(adapter.alarms()).toEqual([expect.stringContaining('behind')]);
      await driveFor(adapter, 1550);
      expect(speeds(wire).filter(Boolean).length * 50).toBeLessThanOrEqual(300);
      expect([speeds(wire).at(-1), session.state === 'live']).toEqual([0, false]);
      sim.faults.delete(fault);
      await pass(500);
      expect([sim.moving, session.state]).toEqual([false, 'live']);
    },
  );

  it('is driven on after a short stall', async () => {
    const { adapter, sim } = await robot();
    sim.faults.add('stalled');
    await driveFor(adapter, 500);
    sim.faults.delete('stalled');
    await driveFor(adapter, 100);
    expect([sim.moving, adapter.alarms()]).toEqual([true, []]);
  });
});

describe('the twist_mux lock', () => {
  const settings = { estop_topic: '/e_stop' };
  const flags = (wire) => published(wire, '/e_stop').map(({ data }) => data);

  it('closes only after the zeros have reached the base', async () => {
    const { session, adapter, sim } = await robot({ settings });
    await driveFor(adapter, 500);
    session.deliver('estop');
    expect([sim.moving, sim.base.locked]).toEqual([false, false]);
    await pass(200);
    expect([sim.moving, sim.base.locked]).toEqual([false, true]);
  });

  it('closes although the e-stop is repeated all the while, as by a held Space', async () => {
    const { session, adapter, sim } = await robot({ settings });
    await driveFor(adapter, 500);
    for (let ms = 0; ms < 300; ms += 30) await (session.deliver('estop'), pass(30));
    expect([sim.moving, sim.base.locked]).toEqual([false, true]);
  });

  it('closes after the zeros on a new connection too, and before that is closed', async () => {
    const { session, sim } = await wired('ros', { settings, open: false });
    sim.commanded = { mps: 0.5, radps: 0 };
    session.deliver('estop');
    await session.link.open();
    while (session.unconfirmed) await pass(5);
    await settle(session.close());
    expect([sim.moving, sim.base.locked]).toEqual([false, true]);
  });

  it('is heard back before the link closes, since a bridge drops what a departed client left', async () => {
    const { session, sim } = await robot({ settings });
    session.deliver('estop');
    await pass(50);
    sim.faults.add('busy');
    setTimeout(() => sim.faults.delete('busy'), 450);
    await settle(session.close());
    expect(sim.base.locked).toBe(true);
  });

  it('stays open while a stalled bridge holds the zeros', async () => {
    const { session, adapter, sim } = await robot({ settings });
    await driveFor(adapter, 500);
    sim.faults.add('stalled');
    session.deliver('estop');
    await pass(3000);
    sim.faults.delete('stalled');
    await pass(2000);
    expect([sim.moving, sim.base.locked]).toEqual([false, true]);
  });

  it('closes anyway when the bridge takes no zero', async () => {
    const { session, sim } = await robot({ settings, faults: ['topics-glob'] });
    session.deliver('estop');
    await pass(1700);
    expect([sim.base.locked, session.stop.delivery]).toEqual([true, 'undelivered']);
  });

  it('is repeated, so that a twist_mux that restarts is locked again within half a second', async () => {
    const { session, wire, sim } = await robot({ settings });
    expect(flags(wire)).toEqual([]);
    session.deliver('estop');
    await pass(10_000);
    expect(texts(wire)).toContain('{"op":"publish","topic":"/e_stop","msg":{"data":true}}');
    sim.base.locked = false;
    await pass(500);
    expect([sim.base.locked, session.view().alarms]).toEqual([true, []]);
  });

  it('is cleared later if the bridge is away, and then left alone', async () => {
    const { session, adapter, wire, sim } = await robot({ settings });
    session.deliver('estop');
    await pass(1000);
    wire.unplug();
    adapter.unlatch();
    // By then the bridge has let its publisher go, and the first messages of a new one are lost.
    await pass(12_000);
    wire.plugged = true;
    await pass(5000);
    expect([sim.base.locked, adapter.learned().clearing_owed]).toEqual([false, undefined]);
    wire.sent.length = 0;
    await pass(3000);
    expect(flags(wire)).toEqual([]);
  });

  it('is cleared by the next controller, unless that finds an e-stop', async () => {
    const first = await robot({ settings });
    first.session.deliver('estop');
    await pass(1000);
    first.wire.unplug();
    first.adapter.unlatch();
    await settle(first.session.close());
    for (const latched of [true, false]) {
      const { session, sim } = await wired('ros', { settings, simulator: first.sim, open: false });
      session.adapter.recall(first.session.adapter.learned());
      if (latched) session.deliver('estop');
      await session.link.open();
      for (let step = 0; step < 20; step++)
        await pass(50).then(() => latched && expect(sim.base.locked).toBe(true));
      expect(sim.base.locked).toBe(latched);
      await settle(session.close());
    }
  });

  it('raises an alarm if it does not come back', async () => {
    const { session } = await robot({ settings: { estop_topic: '/shut_out' } });
    session.deliver('estop');
    await pass(3000);
    expect(session.view().alarms).toEqual([expect.stringContaining('nothing sent on /shut_out comes back')]);
  });
});

describe("somebody else's motion", () => {
  const ALARM = expect.stringContaining('another node publishes motion on /cmd_vel');

  it('raises an alarm while we drive, and none while we are idle', async () => {
    const { adapter } = await robot({ faults: ['rival'] });
    expect(adapter.alarms()).toEqual([]);
    await driveFor(adapter, 300);
    expect(adapter.alarms()).toEqual([ALARM]);
    await pass(4000);
    expect(adapter.alarms()).toEqual([]);
  });

  it('raises an alarm under an e-stop, until that is cleared', async () => {
    const { adapter, sim } = await robot();
    await settle(adapter.estop());
    await pass(5000);
    sim.faults.add('rival');
    await pass(200);
    expect(adapter.alarms()).toEqual([ALARM]);
    adapter.unlatch();
    await pass(4000);
    expect(adapter.alarms()).toEqual([]);
  });

  it.each([
    ['', 'undelivered'],
    ['/e_stop', 'acknowledged'],
  ])('under an e-stop with the lock "%s" leaves that %s', async (estop_topic, delivery) => {
    const { session, sim } = await robot({ settings: { estop_topic } });
    session.deliver('estop');
    await pass(700);
    sim.faults.add('rival');
    await pass(1000);
    expect([session.stop.delivery, session.view().alarms.at(-1)]).toEqual([delivery, ALARM]);
    sim.faults.delete('rival');
    await pass(2000);
    expect([session.stop.delivery, sim.moving]).toEqual(['acknowledged', false]);
  });

  it('raises an alarm under an e-stop after a reconnection, without rosapi', async () => {
    const { adapter, wire, sim } = await robot({ faults: ['no-rosapi'] });
    await settle(adapter.estop());
    wire.unplug();
    wire.plugged = true;
    await pass(2000);
    sim.faults.add('rival');
    await pass(200);
    expect(adapter.alarms()).toEqual([ALARM]);
  });

  it('that is our own, held up elsewhere, gets zeros again', async () => {
    const { adapter, wire, sim } = await robot();
    await driveFor(adapter, 100);
    await settle(adapter.makeSafe());
    await pass(1000);
    sim.commanded = { mps: 0.5, radps: 0 };
    const late = JSON.stringify({ op: 'publish', topic: '/cmd_vel', msg: published(wire)[0] });
    wire.inject(Buffer.concat([Buffer.from([0x81, late.length]), Buffer.from(late)]));
    await pass(1);
    expect([sim.moving, adapter.alarms()]).toEqual([false, []]);
  });

  it('is not seen in our own, on a ramp over a slow link', async () => {
    const { adapter } = await distantRobot(200);
    for (let step = 1; step <= 50; step++) await pass(20).then(() => adapter.drive(step / 50, 0.3, 1));
    await settle(adapter.estop());
    expect(adapter.alarms()).toEqual([]);
  });
});
