/** The kinds of robot: their message types, namespaces and ways of steering. */
import { describe, expect, it } from 'vitest';
import { explore } from '../../../src/devices/ros/doctor.js';
import { resolveSettings } from '../../../src/config/load.js';
import { parse } from 'smol-toml';
import { DeviceSession } from '../../../src/devices/device-session.js';
import { ros } from '../../../src/devices/ros/index.js';
import { cable, pass, settle, useFakeClock, wired } from '../../support/in-memory.js';
import { driveFor, published, robot } from './wire.js';

useFakeClock();

describe('the message type', () => {
  it.each([
    [['stamped'], {}, 'TwistStamped'],
    [[], { stamped: true }, 'Twist'],
    [['no-rosapi'], {}, 'Twist'],
    [['no-rosapi', 'stamped'], { stamped: true }, 'TwistStamped'],
    [['no-rosapi', 'stamped'], {}, 'TwistStamped'],
    [['rosapi-hung'], { stamped: true }, 'Twist'],
  ])('with %j and %j is %s', async (faults, settings, type) => {
    const { adapter, sim } = await robot({ faults, settings });
    await driveFor(adapter, 1500);
    expect([adapter.telemetry().message, sim.moving, adapter.alarms()]).toEqual([type, true, []]);
  });

  it.each([[[]], [['no-rosapi']]])(
    'is that of a driver that starts after an e-stop, with %j',
    async (faults) => {
      const { session, adapter, sim } = await robot({ faults: [...faults, 'no-driver', 'stamped'] });
      session.deliver('estop');
      await pass(3000);
      sim.faults.delete('no-driver');
      await pass(3000);
      session.forgetStop();
      await driveFor(adapter, 100);
      expect([adapter.telemetry().message, adapter.alarms(), sim.moving]).toEqual(['TwistStamped', [], true]);
    },
  );

  it('follows a driver that goes, and comes back with another', async () => {
    const { session, adapter, sim } = await robot();
    sim.faults.add('no-driver').add('stamped');
    await pass(3000);
    expect(adapter.alarms()).toEqual([expect.stringContaining('nothing subscribes to /cmd_vel')]);
    sim.faults.delete('no-driver');
    await pass(13_000);
    await driveFor(adapter, 100);
    expect([session.state, adapter.alarms(), sim.moving]).toEqual(['live', [], true]);
  });

  it('is not claimed to stop a driver that has changed it under us', async () => {
    const { session, adapter, sim } = await robot({ faults: ['stamped'] });
    sim.faults.delete('stamped');
    sim.faults.add('mute');
    await pass(3000);
    sim.commanded = { mps: 0.5, radps: 0 };
    session.deliver('estop');
    await pass(2000);
    expect([session.stop.delivery, session.reason]).toEqual([
      'undelivered',
      expect.stringContaining('has changed to Twist'),
    ]);
    await pass(11_000);
    expect([session.stop.delivery, adapter.telemetry().message, sim.moving]).toEqual([
      'sent',
      'Twist',
      false,
    ]);
  });

  it('is remembered across a reconnection, and by an heir', async () => {
    const { session, adapter, wire, sim } = await robot({ faults: ['stamped'] });
    sim.faults.add('rosapi-hung');
    wire.unplug();
    wire.plugged = true;
    await pass(1000);
    await driveFor(adapter, 40);
    expect([sim.moving, session.adapter.learned().message_type]).toEqual([
      true,
      'geometry_msgs/TwistStamped',
    ]);

    const heir = await wired('ros', { simulator: sim, open: false });
    heir.session.adapter.recall(session.adapter.learned());
    heir.session.deliver('estop');
    await heir.session.link.open();
    await pass(20);
    expect(published(heir.wire)[0]).toHaveProperty('twist');
  });
});

it.each([[[]], [['root-rosapi']]])('drives and reads a robot under a namespace, with %j', async (faults) => {
  const settings = { namespace: '/bot7', estop_topic: 'e_stop' };
  const { adapter, sim } = await robot({ faults: ['namespaced', ...faults], settings });
  await driveFor(adapter, 1000);
  expect(adapter.telemetry()).toMatchObject({
    topic: '/bot7/cmd_vel',
    subscribers: 1,
    odometry: { mps: 0.5 },
  });
  await settle(adapter.estop());
  await pass(300);
  expect([sim.moving, sim.base.locked]).toEqual([false, true]);
});

it('is told from another at the same bridge by its namespace', () => {
  const machines = [{}, { namespace: '/bot7' }, { namespace: '/bot8', cmd_vel_topic: '/bot7/cmd_vel' }];
  expect(machines.map((table) => ros.machine(ros.settings.parse(table)))).toEqual([
    '/cmd_vel',
    '/bot7/cmd_vel',
    '/bot7/cmd_vel',
  ]);
});

it('is stopped with the settings in a record of release 0.1.0', async () => {
  const sim = await ros.simulator();
  setInterval(() => sim.tick(16), 16);
  const settings = {
    ...{ address: 'ws://robot', cmd_vel_topic: '/cmd_vel', stamped: false, frame_id: 'base_link' },
    ...{ max_speed_mps: 0.5, max_turn_radps: 1.5, estop_topic: '/e_stop', odometry_topic: '/odom' },
    ...{ battery_topic: '/battery_state', diagnostics_topic: '/diagnostics', low_battery_percent: 15 },
  };
  const session = new DeviceSession(ros, { id: 'ros', settings }, cable(sim).dial);
  sim.commanded = { mps: 0.5, radps: 0 };
  session.deliver('estop');
  await session.link.open();
  await pass(2000);
  expect([ros.machine(settings), sim.moving, sim.base.locked, session.unconfirmed]).toEqual([
    '/cmd_vel',
    false,
    true,
    false,
  ]);
});

describe('a differential base', () => {
  it('keeps the curvature of a speed over the limit, and steers in reverse as a car does', async () => {
    const { adapter, sim } = await robot();
    adapter.velocity(1, 0.4, 0.5);
    expect(sim.commanded).toEqual({ mps: 0.25, radps: 0.1 });
    adapter.velocity(0.1, -3, 1);
    expect(sim.commanded).toEqual({ mps: 0.05, radps: -1.5 });
    adapter.drive(-1, 1, 0.5);
    expect(sim.commanded).toEqual({ mps: -0.25, radps: -0.75 });
  });

  it('is never sent sideways', async () => {
    const { session, adapter, sim } = await robot();
    adapter.drive(1, 0, 1, 1);
    expect(sim.commanded).toEqual({ mps: 0.5, radps: 0 });
    expect(() => session.parse('twist 0 0 0.1')).toThrow('only if max_sideways_mps is set');
    expect(adapter.telemetry()).not.toHaveProperty('sideways');
  });
});

it('moves a holonomic base sideways, within the limit on any heading', async () => {
  const { adapter, sim } = await robot({ settings: { max_sideways_mps: 0.4 } });
  adapter.drive(0, 0, 0.5, 1);
  expect(sim.commanded).toEqual({ mps: 0, radps: 0, sidewaysMps: 0.2 });
  adapter.drive(1, 0, 1, -1);
  expect(sim.commanded).toEqual({ mps: 0.3536, radps: 0, sidewaysMps: -0.2828 });
  adapter.velocity(0, 0.2, 1, 0.8);
  expect(sim.commanded).toEqual({ mps: 0, radps: 0.1, sidewaysMps: 0.4 });
  adapter.hold('twist 0 0 -0.1');
  expect(adapter.telemetry().sideways).toMatchObject({ commandedMps: -0.1, maxMps: 0.4 });
});

describe('a car-like base', () => {
  const last = (wire) => published(wire).at(-1).drive;

  it('is steered by the keys up to its limit, whatever the speed limit', async () => {
    const { adapter, wire, sim } = await robot({
      faults: ['ackermann'],
      settings: { max_steering_rad: 0.4 },
    });
    adapter.drive(-1, 1, 0.5);
    expect([last(wire), sim.moving]).toEqual([{ speed: -0.25, steering_angle: 0.4 }, true]);
    expect(adapter.telemetry()).toMatchObject({ message: null, steering: { commandedRad: 0.4 } });
    expect([await settle(adapter.makeSafe()), last(wire)]).toEqual([
      expect.not.stringMatching('undelivered'),
      { speed: 0, steering_angle: 0 },
    ]);
  });

  it('is steered by a rate of turn if its wheelbase is known', async () => {
    const { adapter, wire, sim } = await robot({ faults: ['ackermann'], settings: { wheelbase_m: 0.33 } });
    adapter.velocity(0.5, 0.3, 1);
    expect([last(wire).steering_angle, sim.commanded.radps]).toEqual([0.1955, expect.closeTo(0.3, 3)]);
    adapter.velocity(-0.1, 1, 1);
    expect(last(wire)).toEqual({ speed: -0.1, steering_angle: -0.35 });
    adapter.velocity(0, 1, 1);
    expect(sim.moving).toBe(false);
  });

  it('is driven without a break, although its messages come back without the rate of turn', async () => {
    const { adapter, wire } = await robot({ faults: ['ackermann'], settings: { wheelbase_m: 0.33 } });
    for (let step = 0; step < 50; step++) await pass(20).then(() => adapter.velocity(0.3, 0.2, 1));
    expect([published(wire).map(({ drive }) => drive.speed), adapter.alarms()]).toEqual([
      Array(20).fill(0.3),
      [],
    ]);
  });

  it('refuses a rate of turn without one', async () => {
    const { session, adapter, sim } = await robot({ faults: ['ackermann'] });
    expect(() => session.parse('twist 0.2 0.1')).toThrow('needs wheelbase_m');
    adapter.velocity(0.2, 0.1, 1);
    expect(sim.moving).toBe(false);
  });
});

describe('doctor', () => {
  async function explored(faults) {
    const { session, sim } = await wired('ros', { open: false, faults, settings: { address: 'ws://robot' } });
    const lines = await settle(explore(session.link.another(), session.settings));
    expect(sim.moving).toBe(false);
    return lines;
  }

  it('lists what could be driven, with a table that the config takes', async () => {
    const lines = await explored(['namespaced', 'root-rosapi', 'stamped']);
    expect(lines[1]).toBe('  /bot7/cmd_vel (TwistStamped, 1 subscriber)');
    const tables = parse(lines.slice(lines.indexOf('  [ros]')).join('\n'));
    expect(() => resolveSettings(tables, 'config.toml', {})).not.toThrow();
    expect(tables.ros).toMatchObject({ cmd_vel_topic: '/bot7/cmd_vel', odometry_topic: '/bot7/odom' });
  });

  it.each([
    ['no-driver', 'no topic carries Twist'],
    ['no-rosapi', 'rosapi is not there'],
    ['rosapi-hung', 'rosapi does not answer'],
  ])('says why it lists nothing with %s', async (fault, words) => {
    expect(await explored([fault])).toEqual([expect.stringContaining(words)]);
  });
});
