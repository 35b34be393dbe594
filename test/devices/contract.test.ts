/** What every adapter must do, whatever its device. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DEVICES } from '../../src/devices/index.js';
import { BOARDS } from '../support/boards.js';
import { pass, settle, useFakeClock, wired as wiredAs } from '../support/in-memory.js';

useFakeClock();

const HELD = {
  suspension: 'move 50 50',
  multivator: 'Jog Hitch down',
  kmc: 'control 1 0',
  battlecreek: 'motor 0 power 500',
  ros: 'twist 0.3 0',
  board: 'outputs 0.5 0.5',
};

/** Every way to set each device going: a drive, or commands in turn. */
const DRIVE = { forward: 1, turn: 0 };
const VELOCITY = { mps: 0.5, radps: 0.5 };
const WAYS = {
  suspension: [DRIVE, ['move 50 -50']],
  multivator: [
    ...[
      'Jog Hitch down',
      'Jog Tiller[2] up',
      'Jog Sprayer[10] on',
      'DiagSet Hitch=0',
      'DiagSet Tiller[7]=0',
      'DiagSet Sprayer[81]=ON',
    ].map((text) => ['SetMode Diagnostics', text]),
    ...['Process #11111', 'ProcessLowerHitch', 'ProcessRaiseHitch'].map((text) => [
      'SetMode Processing',
      text,
    ]),
  ],
  kmc: [DRIVE, VELOCITY, ['control 1 0'], ['erpm 1 3000']],
  battlecreek: [
    DRIVE,
    ['motor 3 power 500'],
    ['motor 2 velocity 500'],
    ['motor 1 position 90000 100'],
    ['digital 3 high'],
    ['wheels 3 2', DRIVE],
  ],
  ros: [DRIVE, VELOCITY, ['twist 0.3 0']],
  board: [DRIVE, VELOCITY, ['outputs 0.5 -0.5'], ['on light']],
};

/** Every other form of command. None leaves anything going: a servo stays where it was put. */
const OTHERS = {
  suspension: ['stop'],
  multivator: ['Estop', 'KeepAlive', 'GetState Mode', 'SetConfig Precision=400'],
  kmc: ['stop', 'speed', 'battery', 'allstate 0', 'servo 0 1800', 'reset 0'],
  battlecreek: ['state', 'stop', 'motor 0 off', 'servo 0 100', 'pullup 0 on'],
  ros: ['stop', 'odometry', 'battery', 'diagnostics'],
  board: ['stop', 'readings', 'off light'],
};

it('knows the TCP devices by their ports', () => {
  expect(DEVICES.map(({ defaultPort }) => defaultPort)).toEqual([
    undefined,
    8010,
    undefined,
    8374,
    9090,
    undefined,
  ]);
});

describe.each([...DEVICES, ...BOARDS])('$id, $title', (device) => {
  const { id, profile } = device;
  const wired = (name, options) => wiredAs(name, { ...options, device });
  // No shipped profile has a scale, and few have a light.
  const fits = (way) => !profile || (way !== VELOCITY && (!!profile.extras || !/light/.test(way)));
  const [ways, others] = [WAYS[id].filter(fits), OTHERS[id].filter(fits)];

  async function moving(rig = undefined) {
    const { adapter, sim } = (rig ??= await wired(id));
    if (id === 'multivator') sim.machine.setMode('Diagnostics');
    adapter.hold(HELD[id]);
    await pass(50);
    expect(sim.moving).toBe(true);
    return rig;
  }

  it('starts stopped, and reports what its schema says', async () => {
    const { session, sim } = await wired(id);
    await pass(3000);
    expect([session.state, sim.moving, session.view().malformed, session.view().alarms]).toEqual([
      'live',
      false,
      0,
      [],
    ]);
    expect(device.telemetry.parse(session.view().telemetry)).toEqual(session.view().telemetry);
    expect(device.parse(HELD[id], session.settings).kind).toBe('held');
  });

  it.each(['halt', 'makeSafe', 'estop'])('stops on %s', async (method) => {
    const { adapter, sim } = await moving();
    const delivery = adapter[method]();
    await pass(20);
    expect(sim.moving).toBe(false);
    expect(await settle(Promise.resolve(delivery))).not.toBe('undelivered');
  });

  it('has each of its forms of motion and command in the lists above', async () => {
    const { session, sim } = await wired(id, { simulator: await device.simulator({ dialect: 'named' }) });
    const listed = [...WAYS[id].flat(), ...OTHERS[id]];
    // The fixed words that open a form, with a motor's mode.
    const opening = (form) =>
      new RegExp(
        `^${form.replace(/^motor PORT (\w+).*|^(DiagSet \w+|\w+).*/, (_, mode, verb) => verb ?? `motor . ${mode}`)}\\b`,
      );
    expect(device.usage.filter((form) => !listed.some((text) => opening(form).test(text)))).toEqual([]);
    expect([listed.includes(DRIVE), ways.includes(VELOCITY)]).toEqual([
      !!session.adapter.vehicle,
      !!session.adapter.vehicle?.velocity,
    ]);
    for (const text of others) {
      await settle(session.execute(session.parse(text)).catch(() => {}));
      await pass(50);
      expect([text, sim.moving, session.leftOn]).toEqual([text, false, false]);
    }
  });

  it.each(ways.map((way) => [way]))('stops %j from a fresh adapter that adopts its parts', async (way) => {
    const { session, sim, wire } = await wired(id);
    const active = () =>
      sim.moving || (sim.robot?.digital.some(({ output, value }) => output && value) ?? false);
    let held;
    for (const step of [way].flat()) {
      const motion = typeof step === 'string' ? { command: session.parse(step) } : step;
      const kind = motion.command?.kind ?? 'held';
      if (kind !== 'setting') session.expect(motion);
      held = kind === 'held';
      if (!held) await settle(session.execute(motion.command));
      else session.move(motion, 1);
    }
    await pass(100);
    wire.room = 0;
    await session.close();
    const parts = session.stops.going;
    // What is neither held nor left on is struck out of the ledger.
    expect([active(), parts.length > 0, held || session.leftOn]).toEqual([true, true, true]);

    const { session: heir } = await wired(id, { simulator: sim, open: false });
    const changes = [];
    heir.on('stop', () => changes.push(heir.stop.delivery));
    heir.inherit([...parts, 'motor 99', 'something new']);
    heir.deliver('safe');
    await heir.link.open();
    await pass(150);
    expect(active()).toBe(false);
    await pass(2500);
    expect([heir.unconfirmed, heir.leftOn, changes[0], changes.at(-1)]).toEqual([
      false,
      false,
      'pending',
      expect.stringMatching(/^(sent|acknowledged)$/),
    ]);
  });

  it('says so when a stop cannot be delivered, and delivers it on reconnection', async () => {
    const { session, wire, sim } = await moving();
    wire.unplug();
    session.deliver('estop');
    await pass(500);
    expect([session.state, session.stop.delivery]).toEqual(['offline', 'undelivered']);
    wire.plugged = true;
    await pass(1500);
    expect([session.state, session.undelivered, sim.moving]).toEqual(['live', false, false]);
  });

  it('never replays old motion, whether given before or during an outage', async () => {
    const { adapter, wire, sim } = await moving();
    wire.unplug();
    adapter.hold(HELD[id]);
    wire.plugged = true;
    await pass(150);
    for (let step = 0; step < 100; step++) {
      await pass(10);
      expect(sim.moving).toBe(false);
    }
  });

  it('lets a stop replace motion that a backed-up link refused', async () => {
    const { session, adapter, wire, sim } = await wired(id);
    if (id === 'multivator') sim.machine.setMode('Diagnostics');
    wire.room = 0;
    adapter.hold(HELD[id]);
    session.deliver('safe');
    await pass(20);
    wire.room = Infinity;
    for (let step = 0; step < 100; step++) {
      await pass(10);
      expect(sim.moving).toBe(false);
    }
    expect(session.undelivered).toBe(false);
  });

  it('works on input that arrives a byte at a time', async () => {
    const rig = await wired(id, { open: false });
    rig.wire.split = true;
    await rig.session.link.open();
    await pass(300);
    await moving(rig);
    expect([rig.session.state, rig.session.view().malformed]).toEqual(['live', 0]);
  });

  it('counts noise, recovers from it, and can still stop', async () => {
    const { session, wire, adapter, sim } = await moving();
    for (const noise of fc.sample(fc.uint8Array({ minLength: 1, maxLength: 400, size: 'max' }), 30)) {
      wire.inject(noise);
      await pass(20);
      expect(device.telemetry.safeParse(session.view().telemetry).success).toBe(true);
    }
    await pass(6000);
    expect(session.view().malformed).toBeGreaterThan(0);
    expect([session.state, await settle(adapter.estop()), sim.moving]).toEqual([
      'live',
      expect.not.stringMatching('undelivered'),
      false,
    ]);
    expect(session.wire.latest().length).toBeLessThanOrEqual(100);
  });

  it('refuses any text that is not a command with a RangeError, and describes any bytes', () => {
    const settings = device.settings.parse({});
    const word = fc.oneof(
      fc.constantFrom(
        ...device.usage.flatMap((form) => form.split(/[ |]/)),
        'NaN',
        '1e3',
        '-1',
        '0',
        '99999999999',
        '\n',
      ),
      fc.string(),
    );
    fc.assert(
      fc.property(fc.array(word, { maxLength: 5 }), fc.uint8Array(), (words, data) => {
        let outcome;
        try {
          outcome = device.parse(words.join(' '), settings).kind;
        } catch (error) {
          outcome = error.name;
        }
        expect(outcome).toMatch(/^(query|stop|setting|motion|held|estop|RangeError)$/);
        expect(device.describe(data, 'rx') + device.describe(data, 'tx')).not.toMatch(/[\0-\x1f]/);
      }),
    );
  });
});
