/** Each kind of fault that a real link or firmware has shown, against every device. */
import { describe, expect, it } from 'vitest';
import { now } from '../../src/base/time.js';
import { DEVICES } from '../../src/devices/index.js';
import { PoorLink } from '../../src/simulation/poor-link.js';
import { BOARDS } from '../support/boards.js';
import { pass, useFakeClock, wired } from '../support/in-memory.js';

useFakeClock();

/** Below what the two devices that stream are sent, and about one stop in 100 ms for the others. */
const SLOW_BYTES_PER_S = {
  suspension: 100,
  multivator: 700,
  kmc: 700,
  battlecreek: 5000,
  ros: 4000,
  board: 700,
};

/** What sets each device going behind our back, whatever we send. */
const RUNAWAYS = {
  multivator: ({ machine }) => (machine.sprayers[5].on = true),
  kmc: ({ motors }) => motors.forEach((motor) => (motor.rpm = 1400)),
  battlecreek: ({ robot }) => Object.assign(robot.motors[3], { mode: 'power', power: 400 }),
  ros: (sim) => (sim.commanded = { mps: 0.4, radps: 0 }),
  board: (sim) => Object.assign(sim, { values: { left: 99, right: 99, forward: 99 }, wheels: [0.4, 0.4] }),
};

const arrived = ({ stop }) => stop?.delivery === 'sent' || stop?.delivery === 'acknowledged';

describe.each([...DEVICES, ...BOARDS])('$id, $title', (device) => {
  const { id } = device;

  const motionOf = (session) =>
    device.vehicle ? { forward: 1, turn: 0 } : { command: session.parse('Jog Hitch down') };

  async function onPoorLink() {
    const sim = await device.simulator();
    const link = new PoorLink(sim);
    const rig = await wired(id, { device, simulator: link, faults: ['no-watchdog'] });
    sim.machine?.setMode('Diagnostics');
    await pass(1000);
    const { session } = rig;
    const motion = motionOf(session);

    /** As the controller does: motion is renewed, and ends with the link. */
    async function hold(forMs) {
      for (let heldMs = 0; heldMs < forMs; heldMs += 50) {
        if (session.state === 'live') session.move(motion, 1);
        await pass(50);
      }
    }

    /** For how long it went on moving, and each word that its stop had before that was over. */
    async function watch(forMs) {
      const startMs = now();
      const words = new Set();
      const seen = { movedMs: 0, falseWords: [] };
      while (now() - startMs < forMs) {
        if (arrived(session)) words.add(session.stop.delivery);
        if (sim.moving) Object.assign(seen, { movedMs: now() - startMs, falseWords: [...words] });
        await pass(8);
      }
      return seen;
    }

    return { ...rig, sim, conditions: link.conditions, hold, watch };
  }

  it.each([3200, 3550, 3900, 4250])(
    'gets an owed stop within 300 ms of a link that returns after %i ms',
    async (awayMs) => {
      const { session, wire, sim, hold } = await onPoorLink();
      session.expect(motionOf(session));
      await hold(200);
      wire.unplug();
      session.deliver('safe');
      await pass(awayMs);
      // The hitch has come to the end of its travel by now.
      if (sim.machine) RUNAWAYS.multivator(sim);
      expect(sim.moving).toBe(true);
      wire.plugged = true;
      await pass(300);
      expect(sim.moving).toBe(false);
    },
  );

  /** Of a board that never answers, `sent` is all that is claimed, and it means no more than that. */
  const allowed = device.mute ? ['sent'] : [];
  const lies = ({ falseWords }) => falseWords.filter((word) => !allowed.includes(word));

  it('takes no lagging reply for the answer to a stop that was lost', async () => {
    const { session, sim, wire, conditions, hold, watch } = await onPoorLink();
    conditions.replyLagMs = 250;
    await pass(1000);
    await hold(100);
    wire.swallows = true;
    session.adapter.halt();
    session.deliver('safe');
    expect([lies(await watch(200)), sim.moving]).toEqual([[], true]);
    wire.unplug();
    expect(lies(await watch(4000))).toEqual([]);
    Object.assign(wire, { plugged: true, swallows: false });
    expect(lies(await watch(6000))).toEqual([]);
    expect([sim.moving, arrived(session)]).toEqual([false, true]);
  });

  it('claims no e-stop while its own start is still on the way', async () => {
    const { session, sim, conditions, hold, watch } = await onPoorLink();
    conditions.commandLagMs = 1500;
    await hold(200);
    session.deliver('estop');
    const seen = await watch(2000);
    conditions.commandLagMs = 0;
    expect([seen.movedMs > 1000, lies(seen), lies(await watch(5000))]).toEqual([true, [], []]);
    expect([sim.moving, arrived(session)]).toEqual([false, true]);
  });

  it('stops within 300 ms behind a slow reader', async () => {
    const { session, sim, conditions, hold, watch } = await onPoorLink();
    conditions.bytesPerS = SLOW_BYTES_PER_S[id];
    await hold(5000);
    expect([session.state, sim.moving]).toEqual(['live', true]);
    session.deliver('estop');
    const seen = await watch(2000);
    expect(seen.movedMs).toBeLessThan(300);
    expect([lies(seen), arrived(session)]).toEqual([[], true]);
  });

  it('leaves little motion in an adapter that is held off and cannot flush', async () => {
    const { session, sim, conditions, hold, watch } = await onPoorLink();
    await hold(500);
    conditions.bytesPerS = 0;
    await hold(3000);
    session.deliver('safe');
    expect(lies(await watch(1000))).toEqual([]);
    conditions.bytesPerS = device.serial ? 11_520 : Infinity;
    const seen = await watch(6000);
    // rosbridge drops what a departed client left in its queue, so that stop needs the next connection.
    expect(seen.movedMs).toBeLessThan(id === 'ros' ? 2500 : 50);
    expect([lies(seen), sim.moving, arrived(session)]).toEqual([[], false, true]);
  });

  it('still stops after the device has lost a byte', async () => {
    const { session, sim, wire, hold, watch } = await onPoorLink();
    await hold(300);
    wire.loses = 1;
    await hold(300);
    session.deliver('estop');
    const seen = await watch(6000);
    expect([wire.loses, lies(seen), sim.moving, arrived(session)]).toEqual([0, [], false, true]);
  });

  it('takes no flood of blank lines for an answer', async () => {
    const { session, sim, wire, hold, watch } = await onPoorLink();
    await hold(300);
    wire.swallows = true;
    const flood = setInterval(() => wire.inject('\r\n'.repeat(40)), 10);
    session.deliver('estop');
    expect([lies(await watch(1500)), sim.moving]).toEqual([[], true]);
    clearInterval(flood);
    wire.swallows = false;
    await pass(6000);
    expect([session.state, sim.moving, arrived(session)]).toEqual(['live', false, true]);
  });

  it('raises no alarm while it coasts to rest under E-STOP', async () => {
    const { session, hold } = await onPoorLink();
    await hold(1000);
    session.deliver('estop');
    await pass(4000);
    expect([session.view().alarms, arrived(session)]).toEqual([[], true]);
  });

  it.skipIf(device.profile ? !/(speed|count)[:}]/.test(JSON.stringify(device.profile)) : device.mute)(
    'raises an alarm and loses the word when it is seen moving under E-STOP',
    async () => {
      const { session, sim } = await onPoorLink();
      session.deliver('estop');
      await pass(2500);
      expect(arrived(session)).toBe(true);
      const tick = sim.tick;
      sim.tick = (elapsedMs) => (RUNAWAYS[id](sim), tick.call(sim, elapsedMs), RUNAWAYS[id](sim));
      await pass(1000);
      expect([session.view().alarms[0], session.stop]).toEqual([
        expect.stringContaining('seen moving under E-STOP'),
        { kind: 'estop', delivery: 'undelivered' },
      ]);
      sim.tick = tick;
      await pass(3000);
      expect([sim.moving, arrived(session), session.view().alarms.length]).toEqual([false, true, 1]);
      session.forgetStop();
      expect(session.view().alarms).toEqual([]);
    },
  );
});

describe.each(DEVICES)('$id, with another kind of device at its address', ({ id }) => {
  it.each(DEVICES.filter((other) => other.id !== id))('never moves a $id', async (other) => {
    const simulator = await other.simulator();
    const { session, sim } = await wired(id, { simulator, open: false });
    const moved = [];
    const tick = sim.tick.bind(sim);
    sim.tick = (ms) => (moved.push(sim.moving), tick(ms));
    session.link.on('sent', () => moved.push(sim.moving));
    await session.link.open();
    await pass(1500);
    session.deliver('estop');
    await pass(1500);
    expect([moved.length > 100, moved.includes(true)]).toEqual([true, false]);
  });
});
