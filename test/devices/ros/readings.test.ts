import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ros } from '../../../src/devices/ros/index.js';
import { Readings } from '../../../src/devices/ros/readings.js';
import { pass, settle, useFakeClock } from '../../support/in-memory.js';
import { driveFor, messages, robot } from './wire.js';

useFakeClock();

const fresh = (settings = {}) => new Readings(ros.settings.parse(settings));

it('reads odometry, battery and diagnostics, and marks them stale', async () => {
  const { session, adapter, sim } = await robot({ faults: ['flat-battery', 'motor-fault'] });
  const ask = (text) => settle(session.execute(session.parse(text)));
  const travel = () => ros.travel(adapter.telemetry(), session.settings);
  await driveFor(adapter, 2000);
  expect(await ask('odometry')).toMatch(/^0.50 m\/s {2}0.00 rad\/s {2}x 0.9\d m {2}y 0.00 m {2}heading 0°$/);
  expect([await ask('battery'), await ask('diagnostics')]).toEqual([
    '21.3 V  1%',
    '1 ok, 1 not; ERROR base: Motors: Overcurrent',
  ]);
  expect(adapter.alarms()).toEqual(['battery below 15%', 'base: Motors reports an error']);
  expect([travel().mps, travel().from, adapter.seenMoving(0)]).toEqual([0.5, 'odometry', true]);
  sim.faults.add('mute');
  await pass(7000);
  const { odometry, battery, diagnostics } = adapter.telemetry();
  expect([odometry.staleS, battery.staleS, diagnostics.staleS, session.state]).toEqual([7, 8, 8, 'live']);
  expect([travel().mps, travel().from, adapter.seenMoving(0)]).toEqual([0, 'commands', false]);
  await expect(ask('odometry')).rejects.toThrow('nothing new on /odom; check ros.odometry_topic');
});

it.each([
  [['bare-nan'], { mps: 0.4, radps: 0 }],
  [[], { mps: 0, radps: 0, sidewaysMps: 0.2 }],
])('raises the alarm for motion under E-STOP with %j and %j', async (faults, speeds) => {
  const { session, sim } = await robot({ faults });
  session.deliver('estop');
  await pass(2500);
  sim.commanded = speeds;
  await pass(300);
  expect([session.view().alarms, session.view().malformed]).toEqual([
    [expect.stringContaining('seen moving under E-STOP')],
    0,
  ]);
});

it('takes no odometry that lacks a speed for rest', () => {
  const readings = fresh();
  const twist = { linear: { x: null, y: 0 }, angular: { z: 0 } };
  readings.take('/odom', { pose: { pose: {} }, twist: { twist } });
  expect(readings.motionAfter(-1)).toBe('unknown');
});

it('hears a best-effort driver that starts after us', async () => {
  const { adapter, sim } = await robot({ faults: ['no-driver', 'best-effort'] });
  await pass(20_000);
  sim.faults.delete('no-driver');
  await pass(3300);
  expect(adapter.telemetry().odometry?.staleS).toBeNull();
  await pass(3000);
  expect(adapter.telemetry()).toMatchObject({ battery: { percent: 87 }, subscribers: 1 });
});

describe('diagnostics', () => {
  it.each([
    ['odd-diagnostics', 0, 2],
    ['diagnostics-flood', 299, 1],
  ])('show the error with %s', async (fault, ok, notOk) => {
    const { adapter } = await robot({ faults: [fault, 'motor-fault'] });
    expect(adapter.telemetry().diagnostics).toMatchObject({ ok, notOk, worst: { message: 'Overcurrent' } });
    expect(adapter.alarms()).toEqual(['base: Motors reports an error']);
  });

  it('keep an error against a namesake from another node, until it is no longer repeated', async () => {
    const readings = fresh();
    const levelAfter = async (ms, level) => {
      await pass(ms);
      readings.take('/diagnostics', { status: [{ name: 'motor', level }] });
      return readings.view().diagnostics.worst?.level;
    };
    expect([await levelAfter(0, '\x02'), await levelAfter(900, 0), await levelAfter(2000, 0)]).toEqual([
      'error',
      'error',
      undefined,
    ]);
  });

  it('show the worst of any list, however long', () => {
    const status = fc.record({
      name: fc.string({ maxLength: 2 }),
      level: fc.constantFrom(0, 1, 3, 9, -1, null),
    });
    const crowd = Array.from({ length: 1500 }, (_, n) => ({ name: `${'x'.repeat(70)}${n}`, level: n % 2 }));
    fc.assert(
      fc.property(fc.array(status), fc.array(status), fc.string({ maxLength: 2 }), (before, after, name) => {
        const readings = fresh();
        readings.take('/diagnostics', {
          status: [...before, { name, level: 2, message: 'hot' }, ...crowd, ...after],
        });
        const { ok, notOk, worst } = readings.view().diagnostics;
        expect([worst.message, ok + notOk]).toEqual(['hot', 1024]);
      }),
      { numRuns: 20 },
    );
  });

  it('are throttled by their size', async () => {
    const { session, wire } = await robot({ faults: ['diagnostics-flood'] });
    let bytes = 0;
    session.link.on('data', ({ length }) => (bytes += length));
    await pass(10_000);
    const { throttle_rate } = messages(wire).findLast(({ topic }) => topic === '/diagnostics');
    expect(throttle_rate).toBeGreaterThan(900);
    expect(bytes / 10).toBeLessThan(250_000);
  });
});

it('blames a flood, and not the network, for an answer that waits behind it', async () => {
  const { session, wire } = await robot();
  const json = Buffer.from(
    JSON.stringify({ op: 'publish', topic: '/diagnostics', msg: { status: [] } }).padEnd(60_000),
  );
  wire.swallows = true;
  while (session.state === 'live') {
    wire.inject(Buffer.concat([Buffer.from('817eea60', 'hex'), json]));
    await pass(30);
  }
  expect(session.reason).toContain('sends more than can be read, most of all on /diagnostics');
});

describe('the battery', () => {
  it.each([
    [[{ percentage: 0.87 }], {}, 87],
    [[{ percentage: 1.02 }], {}, 100],
    [[{ percentage: 87 }], {}, 87],
    [[{ percentage: 2 }, { percentage: 1 }], {}, 1],
    [[{ percentage: 1, charge: 0.05, capacity: 5 }], {}, 1],
    [[{ percentage: 1, charge: 0, capacity: 5 }], {}, 100],
    [[{ percentage: 1 }], { battery_full: 100 }, 1],
    [[{ percentage: -1 }], {}, null],
  ])('after %j with %j is at %s percent', (states, settings, percent) => {
    const readings = fresh(settings);
    for (const state of states) readings.take('/battery_state', { voltage: 12, ...state });
    expect(readings.view().battery.percent).toBe(percent);
  });

  it('is remembered to count to 100', async () => {
    const { session } = await robot({ faults: ['battery-to-100'] });
    const next = await robot({ faults: ['battery-to-100', 'flat-battery'] });
    next.session.adapter.recall(session.adapter.learned());
    await pass(1100);
    expect(next.adapter.alarms()).toEqual(['battery below 15%']);
  });
});

it('keeps its telemetry within the schema whatever is published', () => {
  const names = 'pose twist linear position orientation x y z w voltage percentage status level name'.split(
    ' ',
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 5 },
      fc.jsonValue({ maxDepth: 0 }),
      fc.dictionary(fc.constantFrom(...names), tie('value')),
      fc.array(tie('value'), { maxLength: 3 }),
    ),
  }));
  const readings = fresh();
  const schema = ros.telemetry.pick({ odometry: true, battery: true, diagnostics: true });
  fc.assert(
    fc.property(fc.constantFrom('/odom', '/battery_state', '/diagnostics'), value, (topic, msg) => {
      readings.take(topic, JSON.parse(JSON.stringify(msg)));
      expect(schema.parse(readings.view())).toEqual(readings.view());
    }),
  );
});
