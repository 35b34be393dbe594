/** The guided check from the keyboard, through a controller, to a simulator. */
import { parse } from 'smol-toml';
import { describe, expect, it } from 'vitest';
import { Client } from '../../../src/client/client.js';
import { bindKeys } from '../../../src/config/bind-keys.js';
import { checkReports } from '../../../src/console/keys/check-keys.js';
import { checkCard } from '../../../src/console/view/check-card.js';
import { Controller } from '../../../src/controller/controller.js';
import { Server } from '../../../src/controller/server.js';
import { pass, settle, useFakeClock } from '../../support/in-memory.js';
import { keysOn } from '../../support/keys.js';
import { pair } from '../../support/served.js';
import { deviceFrom } from '../check/workshop.js';

useFakeClock();

async function consoleOn(id, table = {}, limitPercent = 50) {
  const { entry, sim, session } = await deviceFrom(id, { address: 'sim', ...table });
  const controller = new Controller([session], limitPercent);
  controller.start();
  await pass(350);
  const link = pair();
  new Server(controller, [entry]).accept(link.far);
  const client = await settle(new Client(link.near).greet(false));
  await settle(client.ask({ type: 'take', force: false }));
  const keys = keysOn(client);
  await pass(200);
  const press = async (text) => {
    for (const key of text) await (keys.type(key), pass(800));
  };
  /** Holds a key, and gives what `look` sees just before it is let go. */
  async function hold(key, ms, look = () => sim.moving) {
    const timer = setInterval(() => keys.type(key), 33);
    await pass(ms);
    const seen = await look();
    clearInterval(timer);
    await pass(1200);
    return seen;
  }
  const card = () => checkCard(keys.operator);
  return { ...keys, controller, sim, session, press, hold, card, said: () => keys.operator.complaints.text };
}

describe('motion in the check', () => {
  it('needs arming, is gentle, turns one side, and ends when the key is let go', async () => {
    const { press, hold, sim, card } = await consoleOn('suspension');
    await press('#\r');
    expect([await hold('u', 600), card().obstacle]).toEqual([
      false,
      expect.stringContaining('press r to arm'),
    ]);
    await press('r');
    expect(await hold('u', 1000, () => [sim.left, sim.right])).toEqual([25, 0]);
    expect(sim.moving).toBe(false);
  });

  it.each([
    [100, '', 25],
    [100, '+++++', 64],
    [30, '+++', 38],
    [10, '', 13],
    [50, '--', 13],
  ])('under a limit of %d%%, after "%s", runs at %d of 127', async (limit, keys, speed) => {
    const { press, hold, sim, controller } = await consoleOn('suspension', {}, limit);
    await press(`r#\r${keys}`);
    expect([await hold('u', 1000, () => sim.left), controller.snapshot().limitPercent]).toEqual([
      speed,
      limit,
    ]);
  });

  describe.each([
    ['a wheel', 'suspension', 'r#\r'],
    ['a lift', 'multivator', 'r#\rf'],
    ['a sprayer', 'multivator', 'r#\rfnnnnnnnn'],
  ])('of %s', (_, id, keys) => {
    it.each([
      ['an answer', ({ type }) => type('1')],
      ['the stop key', ({ type }) => type('x')],
      ['closing the check', ({ type }) => type('\x1b')],
      ['an e-stop', ({ operator }) => operator.estop('Space pressed')],
      ['a silent terminal', ({ terminal }) => (terminal.answers = false)],
      ['a frozen console', (parts) => (parts.operator.client.send = () => {})],
    ])('ends on %s, although the key stays down', async (_, act) => {
      const parts = await consoleOn(id);
      await parts.press(keys);
      const moved = await parts.hold('u', 600, async () => {
        const before = parts.sim.moving;
        act(parts);
        await pass(500);
        return [before, parts.sim.moving];
      });
      expect(moved).toEqual([true, false]);
    });
  });

  it('never calls Space a key that does nothing', async () => {
    const { press, said } = await consoleOn('suspension');
    await press('# ');
    expect(said()).toBeUndefined();
    await press('w');
    expect(said()).toContain('That key does nothing');
  });

  it('comes from no drive key, panel key or gamepad', async () => {
    const { press, hold, operator, sender, said } = await consoleOn('battlecreek');
    await press('r#');
    for (const key of ['w', '\x1b[A', 'q', 'u']) expect([key, await hold(key, 400)]).toEqual([key, false]);
    operator.enablePad({ type: 'pad-enable', doubt: undefined });
    expect([sender.hand.wish, said()]).toEqual([null, 'The check is open; press esc to close it']);
  });
});

describe('the steps', () => {
  it('take no answer before the part has moved, and can be taken back', async () => {
    const { press, hold, card, said } = await consoleOn('suspension');
    await press('r#\r1');
    expect([card().part, said()]).toEqual(['Left side', 'Move it first: hold u, and watch']);
    await hold('u', 400);
    await press('9');
    expect([card().part, said()]).toEqual(['Left side', 'Press the digit beside what you saw']);
    await press('2\x1b#');
    expect(card()).toMatchObject({ part: 'Right side', number: 3, count: 3 });
    await press('b');
    expect(card()).toMatchObject({ part: 'Left side', number: 2, count: 5 });
  });

  it("print the fix under the device's own table, and start again only when that is confirmed", async () => {
    const { press, hold, operator, card } = await consoleOn('rover', {
      kind: 'suspension',
      invert_left: true,
    });
    await press('r#\r');
    expect(checkReports(operator)).toEqual([]);
    for (const digit of '33') await hold('u', 400).then(() => press(digit));
    await press('nn');
    expect(checkReports(operator)).toEqual([
      '# Check of rover (simulated): 2 faults',
      '# FAIL Left side: turns the right wheels instead, forwards.',
      '# FAIL Right side: turns the left wheels instead, forwards.',
      '# note Once this is mended, check again to measure its scale.',
      "# Set these in the robot's config file, and restart its controller:",
      '[devices.rover]',
      'swap_sides = true',
      'invert_left = false',
      'invert_right = true',
      '',
    ]);
    await press('ny');
    expect(card().part).toBe('Before you start');
  });
});

describe.each([
  ['suspension', {}, ({ wheels }) => [wheels.left / 127, wheels.right / 127]],
  [
    'suspension',
    { full_speed_mps: 3, track_m: 0.2, max_speed: 90 },
    ({ wheels }) => [wheels.left / 127, wheels.right / 127],
  ],
  ['battlecreek', {}, ({ robot }) => robot.motors.map(({ velocity }) => velocity / 1500)],
  ['board', { profile: 'sabertooth' }, ({ wheels }) => wheels],
  [
    'board',
    { profile: 'vesc' },
    ({ wheels, outputs }) => [-1, 1].map((side) => wheels[0] * (1 + side * outputs[1] * 0.3)),
  ],
])('the scale of %s with %j', (id, table, sidesOf) => {
  /** The machine really does 1.6 m/s at full output, on wheels 0.5 m apart. */
  function onTheGround(sim) {
    const gone = { metres: 0, radians: 0 };
    setInterval(() => {
      const [left, right] = sidesOf(sim).map((share) => share * 1.6 * 0.01);
      gone.metres += (left + right) / 2;
      gone.radians += (right - left) / 0.5;
    }, 10);
    return gone;
  }

  it('is measured, and then gives a program its speeds to within 6%', async () => {
    const { press, hold, sim, operator } = await consoleOn(id, table);
    await press('r#\rnn');
    const run = onTheGround(sim);
    await hold('u', 3000);
    await hold('u', 3000);
    await press(`${run.metres.toFixed(2).replace('.', ',')}\r`);
    const spin = onTheGround(sim);
    await hold('u', 6000);
    await press(`${Math.round((spin.radians * 180) / Math.PI)}\r`);

    const scaled = await consoleOn(id, { ...table, ...parse(checkReports(operator).join('\n'))[id] });
    setInterval(() => scaled.session.move({ mps: 0.5, radps: 0.4 }, 1), 40);
    await pass(1500);
    const second = onTheGround(scaled.sim);
    await pass(1000);
    expect(Math.abs(second.metres / 0.5 - 1)).toBeLessThan(0.06);
    expect(Math.abs(second.radians / 0.4 - 1)).toBeLessThan(0.06);
  });
});

describe('a measurement', () => {
  it.each([
    [400, '1', 'That run is too short to measure; hold the key for longer'],
    [3000, '', 'Type a number above 0, such as 1.25'],
    [3000, '1.2.3', 'Type a number above 0, such as 1.25'],
    [3000, '120', expect.stringMatching(/top speed \d+ m\/s; give the distance in metres/)],
  ])('after %d ms, is refused as "%s"', async (ms, typed, complaint) => {
    const { press, hold, card, said } = await consoleOn('suspension');
    await press('r#\rnn');
    await hold('u', ms);
    await press(`${typed}\r`);
    expect([said(), card().typed]).toEqual([complaint, typed]);
  });

  it('starts again if the check was closed, since the vehicle may have been driven', async () => {
    const { press, hold, card } = await consoleOn('suspension');
    await press('r#\rnn');
    await hold('u', 3000);
    await press('1##');
    expect(card()).toMatchObject({ part: 'Distance for the scale', answerable: false, typed: '' });
  });
});

it('gives its default keys up to a config that uses them', () => {
  const moved = { multivator_jog_up: ['~'], kmc_spin: ['~'], battlecreek_run: ['~'] };
  const { global, check } = bindKeys({ ...moved, marker: ['#'], forward: ['u'] });
  expect(global.find(({ name }) => name === 'check').keys).toEqual([]);
  expect(check.own.map(({ keys }) => keys)).toEqual([[], ['n'], ['b']]);
});
