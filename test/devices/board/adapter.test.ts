import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { wiring } from '../../../src/devices/board/adapter.js';
import { DeviceSession } from '../../../src/devices/device-session.js';
import { decodeRecord } from '../../../src/ledger/record.js';
import { BOARDS, boardWith, LEAST } from '../../support/boards.js';
import { cable, pass, settle, useFakeClock, wired } from '../../support/in-memory.js';

useFakeClock();

const PROBE = '[probe]\nsend = "?"\nanswer = "at {left_count} {right_count} {battery}"\n';
const SCALE = 'full_speed_mps = 2\ntrack_m = 0.5\n';
const TURNING = LEAST.replace('{left} {right}', '{forward} {turn}');
const STEERED = `${TURNING}steered = true\nfull_speed_mps = 2\nturn_radius_m = 0.5\n`;
const BLADE = '[extras.blade]\nsend = "b 1"\nstop = "b 0"\n';

const rigOf = (profile, options) => wired('board', { device: boardWith(profile), ...options });

async function renewing(forMs, act) {
  for (let heldMs = 0; heldMs < forMs; heldMs += 50) await (act(heldMs), pass(50));
}

describe('the numbers in a drive command', () => {
  it.each([
    ['the limit', LEAST, {}, (it) => it.drive(1, 0, 0.5), 'm 100 100'],
    ['an inverted side', LEAST, { invert_left: true }, (it) => it.drive(1, 0, 1), 'm -200 200'],
    ['swapped sides', LEAST, { swap_sides: true }, (it) => it.drive(0, 1, 1), 'm 200 -200'],
    ['a dead band', `${LEAST}dead_band = 50`, {}, (it) => it.drive(-0.1, 0, 1), 'm -65 -65'],
    [
      'decimals',
      `${LEAST.replace('200', '0.8')}decimals = 2`,
      {},
      (it) => it.drive(0, -1, 0.33),
      'm 0.26 -0.26',
    ],
    [
      'a centre',
      `${LEAST.replace('m 0 0', 'm 1500 1500')}centre = 1500`,
      {},
      (it) => it.drive(0, 1, 1),
      'm 1300 1700',
    ],
    ['forward and turn', TURNING, {}, (it) => it.drive(0, 1, 0.5), 'm 0 100'],
    [
      'a turn that is positive to the right',
      `${TURNING}turn_max = -90`,
      {},
      (it) => it.drive(0, 1, 1),
      'm 0 -90',
    ],
    ['steering, which the limit leaves', STEERED, {}, (it) => it.drive(1, 1, 0.5), 'm 100 200'],
    [
      'inverted steering',
      STEERED,
      { invert_steering: true, invert_speed: true },
      (it) => it.drive(1, 1, 1),
      'm -200 -200',
    ],
    ['a velocity', LEAST + SCALE, {}, (it) => it.velocity(1, 2, 1), 'm 50 150'],
    ['a velocity over the limit', LEAST + SCALE, {}, (it) => it.velocity(4, 8, 0.3), 'm 20 60'],
    ['a steered velocity', STEERED, {}, (it) => it.velocity(4, 4, 0.5), 'm 100 100'],
    [
      'outputs over the limit',
      LEAST,
      { invert_left: true },
      (it) => it.hold('outputs 1 -0.5', 0.5),
      'm 100 -50',
    ],
    [
      'literal braces',
      LEAST.replace('"m {left} {right}"', "'{ {left},{right} }{}'"),
      {},
      (it) => it.drive(1, 0, 1),
      '{ 200,200 }{}',
    ],
  ])('follow %s', async (_, profile, settings, act, line) => {
    const { adapter, wire } = await rigOf(profile, { settings });
    act(adapter);
    await pass(25);
    expect(String(wire.sent.at(-1))).toBe(`${line}\r`);
  });

  it.each(BOARDS)('reach the simulator of $title as asked, and never over the limit', async (device) => {
    const { adapter, sim } = await wired('board', { device });
    const share = fc.integer({ min: -100, max: 100 }).map((percent) => percent / 100);
    for (const [first, second, limit] of fc.sample(fc.tuple(share, share, share.map(Math.abs)), 25)) {
      await renewing(150, () => adapter.hold(`outputs ${first} ${second}`, limit));
      const wheels = sim.outputs.slice(0, device.profile.steered ? 1 : 2);
      const wanted = [first, second].slice(0, wheels.length);
      const scale = Math.min(1, limit / Math.max(...wanted.map(Math.abs), 1e-9));
      for (const [side, output] of wheels.entries()) {
        expect(Math.abs(output)).toBeLessThanOrEqual(limit + 1e-9);
        expect(output).toBeCloseTo(wanted[side] * scale, 1.5);
      }
    }
  });
});

it('takes a velocity only with a scale', async () => {
  expect((await rigOf(LEAST)).adapter.velocity).toBeUndefined();
});

it('sends nothing while the board restarts, and then what it owes', async () => {
  const { session, wire } = await rigOf(LEAST + BLADE, { settings: { settle_ms: 2000 } });
  session.deliver('safe');
  await pass(1600);
  expect([wire.text(), session.state, session.stop.delivery]).toEqual(['', 'waiting', 'undelivered']);
  await pass(200);
  expect([wire.text().slice(0, 11), session.stop.delivery]).toEqual(['\rm 0 0\rb 0\r', 'sent']);
});

it('pays a stop from a stored ledger record alone', async () => {
  const { settings, going } = decodeRecord(readFileSync('test/fixtures/ledger-board-v1.json'));
  const wire = cable();
  const session = new DeviceSession(wiring, { id: 'mower', settings }, wire.dial);
  session.inherit(going);
  session.deliver('safe');
  await session.link.open();
  await pass(1510);
  expect(wire.text()).toBe(`${'\r\n<7 X>\r\n<7 B 0>\r\n<7 L 0>\r\n'.repeat(2)}<7 ?>\r\n`);
  wire.inject('S 240 17\r\n');
  await pass(20);
  wire.inject('S 240 17\r\n');
  await pass(20);
  expect(session.stop.delivery).toBe('sent');
});

it('stops when a drive is not renewed', async () => {
  const { adapter, sim } = await rigOf(LEAST);
  adapter.drive(1, 0, 1);
  await pass(280);
  expect(sim.moving).toBe(true);
  await pass(50);
  expect(sim.moving).toBe(false);
});

it('feeds a short watchdog in time', async () => {
  const { adapter, sim } = await rigOf(LEAST.replace('watchdog_ms = 0', 'watchdog_ms = 100'));
  await renewing(2000, (heldMs) => (expect(sim.moving).toBe(heldMs > 0), adapter.drive(1, 0, 1)));
});

it('leaves a slow line free for a stop, however fast it is driven', async () => {
  const { adapter, wire } = await rigOf(LEAST.replace('57600', '2400'));
  wire.sent.length = 0;
  for (let step = 0; step < 1000; step++) await (adapter.drive(0.5 + (step % 50) / 100, 0, 1), pass(1));
  expect(wire.text().length).toBeLessThan(0.75 * 240);
});

describe('a board that answers', () => {
  it('is lost and stopped when it falls silent, with little written ahead', async () => {
    const { session, adapter, wire, sim } = await rigOf(LEAST + PROBE);
    sim.faults.add('silent');
    wire.sent.length = 0;
    for (let step = 0; step < 65; step++) await (adapter.drive(0.2 + step / 100, 0, 1), pass(10));
    expect([session.state, session.reason, sim.moving]).toEqual([
      'stale',
      expect.stringMatching('stopped answering'),
      false,
    ]);
    expect(wire.text().match(/m [1-9]/g).length).toBeLessThanOrEqual(7);
    expect(session.unconfirmed).toBe(true);
    sim.faults.clear();
    await pass(1000);
    expect([session.state, session.unconfirmed, sim.moving]).toEqual(['live', false, false]);
  });

  it('drives on through answers that are lost now and then', async () => {
    const { session, adapter, sim } = await rigOf(LEAST + PROBE);
    await renewing(10_000, (heldMs) => {
      sim.faults[heldMs % 1000 < 100 ? 'add' : 'delete']('silent');
      adapter.drive(1, 0, 1);
      expect([session.state, sim.moving || heldMs < 100]).toEqual(['live', true]);
    });
    session.deliver('estop');
    await pass(400);
    expect(session.stop.delivery).toBe('sent');
  });

  it.each(['echo', 'an acknowledgement', 'a flood'])('is not taken to answer by %s', async (kind) => {
    const faults = ['silent', 'echo'];
    const { session, wire } = await rigOf(`${LEAST}ack = "ok"\n${PROBE}`, { faults });
    const noise = { echo: '', 'an acknowledgement': 'ok\r\n', 'a flood': `${'at 1 2 '.repeat(3000)}3\n` }[
      kind
    ];
    await renewing(500, () => wire.inject(noise));
    expect([session.state, session.view().malformed > 0]).toEqual(['waiting', kind === 'a flood']);
  });

  it('gives its speed from its encoders, whichever way it is wired', async () => {
    const counts =
      '[readings]\nleft_count = { scale = 0.001, unit = "m" }\nright_count = { scale = 0.001, unit = "m" }';
    const settings = { invert_left: true, swap_sides: true };
    const { session, adapter, sim } = await rigOf(LEAST + SCALE + PROBE + counts, { settings });
    const travel = () => session.device.travel(session.view().telemetry, session.settings);
    await renewing(2000, () => adapter.velocity(1, 1, 1));
    expect(travel()).toMatchObject({
      mps: expect.closeTo(1, 0.7),
      radps: expect.closeTo(1, 0.7),
      measured: true,
      toScale: true,
    });
    // As when a counter wraps round.
    sim.forced.left_count = 2e6;
    await renewing(500, () => (adapter.velocity(1, 1, 1), expect(Math.abs(travel().mps)).toBeLessThan(1.2)));
  });

  it('raises an alarm at a low reading, and marks one that is old', async () => {
    const { session, adapter, sim } = await rigOf(
      `${LEAST + PROBE}[readings]\nbattery = { scale = 0.1, low = 10.5 }`,
    );
    sim.forced.battery = 10.2;
    await pass(300);
    expect(session.view().alarms).toEqual(['battery is under 10.5 V']);
    expect(await settle(adapter.execute('readings'))).toBe('left_count 0, right_count 0, battery 10.2 V');
    sim.faults.add('silent');
    await pass(3000);
    expect([session.view().alarms, session.view().telemetry.readings[2].staleS]).toEqual([[], 3]);
  });
});

describe('an extra', () => {
  async function cutting() {
    const rig = await rigOf(LEAST + PROBE + BLADE);
    await settle(rig.adapter.execute('on blade'));
    expect([[...rig.sim.on], rig.session.leftOn]).toEqual([['blade'], true]);
    return rig;
  }

  it('stays on when the wheels stop, and goes off by name', async () => {
    const { session, adapter, sim } = await cutting();
    await renewing(200, () => adapter.drive(1, 0, 1));
    adapter.halt();
    await pass(1000);
    expect([sim.outputs, sim.on.size]).toEqual([[0, 0], 1]);
    expect([await settle(adapter.execute('off blade')), sim.moving, session.leftOn]).toEqual([
      'sent',
      false,
      false,
    ]);
  });

  it.each(['swallows', 'deaf'])(
    'goes off after a loss in which the link %s, and stays off',
    async (fault) => {
      const { session, wire, sim } = await cutting();
      wire[fault] = true;
      await pass(2000);
      expect(session.leftOn).toBe(true);
      wire[fault] = false;
      await pass(1000);
      expect([session.state, sim.moving, session.leftOn]).toEqual(['live', false, false]);
    },
  );

  it('is never switched on after a stop that overtook it', async () => {
    const { session, adapter, wire, sim } = await rigOf(LEAST + PROBE + BLADE);
    wire.room = 0;
    const outcome = adapter.execute('on blade').catch((error) => error.message);
    session.deliver('estop');
    wire.room = Infinity;
    await pass(1000);
    expect([await outcome, wire.text().includes('b 1'), sim.moving]).toEqual([
      'the board is not taking commands',
      false,
      false,
    ]);
  });

  it('must be one that the profile has', async () => {
    const { session } = await cutting();
    expect(() => session.parse('on blde')).toThrow(/no extra "blde"; did you mean blade/);
  });
});

it('shows binary frames in words, and hides the idle ones', async () => {
  const { session, adapter } = await rigOf('vesc');
  adapter.drive(1, 1, 0.5);
  await pass(30);
  expect(session.wire.latest(true).map(({ text }) => text)).toEqual(['drive forward 3000', 'drive turn 200']);
  expect(session.wire.latest().map(({ text }) => text.split(' ')[0])).toEqual(
    expect.arrayContaining(['stop', 'probe', 'answer']),
  );
});
