/** Every combination of wiring mistakes and settings in force: the lines that the check offers must cure it. */
import { describe, expect, it } from 'vitest';
import { planFor } from '../../../src/console/check/subject.js';
import { DEVICES } from '../../../src/devices/index.js';
import { useFakeClock, wired } from '../../support/in-memory.js';
import { checked, combinations, EITHER, onTheBench, sidesSeen, signOf, waySeen } from './workshop.js';

useFakeClock();

const SKID_SETTINGS = combinations({ invert_left: EITHER, invert_right: EITHER, swap_sides: EITHER });
const signs = (speeds) => Object.values(speeds).map((speed) => Math.sign(speed) + 0);

/** `moves` gives the machine's real motion. `motions` must give `expected` once the lines are set. */
async function expectCure({ id, table, see, moves, motions, expected, faults = [] }) {
  const first = await checked(id, table, see, faults);
  const { under } = await onTheBench(id, first.mended, faults);
  const did = [];
  for (const motion of motions) did.push(await under(motion, (sim) => signs(moves(sim))));
  expect([table, did]).toEqual([table, expected]);
  // Its motors' ids change no motion, so only a second check shows them.
  if (id === 'kmc') expect((await checked(id, first.mended, see)).faults).toEqual([]);
  expect([table, first.faults.length > 0]).toEqual([table, first.lines.length > 0]);
}

function expectSkidCure(id, table, outputsOf, { left, right, leftBack, rightBack }) {
  const moves = (sim) => ({
    left: outputsOf(sim)[left] * signOf(leftBack),
    right: outputsOf(sim)[right] * signOf(rightBack),
  });
  const motions = [
    { forward: 1, turn: 0 },
    { forward: 0, turn: 1 },
  ];
  const expected = [
    [1, 1],
    [-1, 1],
  ];
  return expectCure({ id, table, see: (sim) => sidesSeen(moves(sim)), moves, motions, expected });
}

const skidWirings = (outputs) =>
  combinations({ left: outputs, right: outputs, leftBack: EITHER, rightBack: EITHER }).filter(
    ({ left, right }) => left !== right,
  );
const powers = ({ robot }) => robot.motors.map(({ mode, power }) => (mode === 'power' ? power : 0));

it.each(DEVICES.map(({ id }) => id))('has a check for %s', async (id) => {
  const { entry, adapter } = await wired(id);
  const steps = planFor({ ...entry, kind: id, telemetry: adapter.telemetry() }).steps({});
  expect(steps.filter(({ motion }) => motion).length).toBeGreaterThan(1);
});

describe.each([
  ['suspension', {}, ({ left, right }) => [left, right]],
  ['rover', { kind: 'suspension', turn_share: 1 }, ({ left, right }) => [left, right]],
  ['board', { profile: 'sabertooth', turn_share: 0 }, ({ outputs }) => outputs],
  ['board', { profile: 'hoverboard' }, ({ outputs }) => outputs.map((share) => +share.toFixed(2))],
])('%s with %j', (id, table, outputsOf) => {
  it.each(skidWirings([0, 1]))('is cured of %j, whatever is in force', async (wiring) => {
    for (const inForce of SKID_SETTINGS)
      await expectSkidCure(id, { ...table, ...inForce }, outputsOf, wiring);
  });
});

describe('a Battlecreek', () => {
  it.each(skidWirings([0, 1]))('is cured of %j, whatever is in force', async (wiring) => {
    for (const inForce of SKID_SETTINGS) await expectSkidCure('battlecreek', inForce, powers, wiring);
  });

  it.each(
    skidWirings([0, 1, 2, 3]).map((wiring, index) => [wiring, SKID_SETTINGS[(index * 3 + (index >> 3)) % 8]]),
  )('has its wheels found with %j, under %j', (wiring, inForce) =>
    expectSkidCure('battlecreek', { left_motor: 2, right_motor: 0, ...inForce }, powers, wiring),
  );

  it('tries no spare port while both wheels turn', async () => {
    const see = (sim) => sidesSeen({ left: powers(sim)[1], right: -powers(sim)[0] });
    expect(Object.keys((await checked('battlecreek', {}, see)).answers)).toEqual(['start', 'left', 'right']);
  });
});

describe.each([
  ['kmc', {}, [], ({ motors, servoUs }) => [motors[0].targetRpm + motors[1].targetRpm, servoUs - 1500]],
  ['board', { profile: 'vesc' }, [], ({ outputs }) => outputs],
  ['ros', {}, ['ackermann'], ({ commanded: { mps, radps } }) => [mps, radps / mps]],
  ['ros', {}, [], ({ commanded: { mps, radps } }) => [mps, radps]],
  [
    'ros',
    { max_sideways_mps: 0.3 },
    [],
    ({ commanded: { mps, radps, sidewaysMps = 0 } }) => [mps, radps, sidewaysMps],
  ],
])('%s with %j %j', (id, table, faults, axesOf) => {
  const slides = table.max_sideways_mps ? EITHER : [false];
  const wirings = combinations({
    back: EITHER,
    right: EITHER,
    across: slides,
    swapped: id === 'kmc' ? EITHER : [false],
  });
  const settings = combinations({
    invert_speed: EITHER,
    invert_steering: EITHER,
    ...(table.max_sideways_mps && { invert_sideways: EITHER }),
    ...(id === 'kmc' && { allstate_motor_left: [0, 1] }),
  }).map((set) => (id === 'kmc' ? { ...set, allstate_motor_right: 1 - set.allstate_motor_left } : set));

  it.each(wirings)('is cured of %j, whatever is in force', async ({ back, right, across, swapped }) => {
    function moves(sim) {
      const [drive, steering, sideways = 0] = axesOf(sim);
      return {
        drive: drive * signOf(back),
        steering: steering * signOf(right),
        sideways: sideways * signOf(across),
      };
    }
    function see(sim, step) {
      if (!step.id.endsWith('motor')) return waySeen(moves(sim)[step.id]);
      const side = (sim.motors[0].targetRpm !== 0) === swapped ? 'right' : 'left';
      return step.id.startsWith(side) ? 'ok' : 'swapped';
    }
    const [motions, expected] = [
      [{ forward: 1, turn: -1, sideways: -1 }],
      [[1, -1, table.max_sideways_mps ? -1 : 0]],
    ];
    for (const inForce of settings)
      await expectCure({ id, table: { ...table, ...inForce }, see, moves, motions, expected, faults });
  });
});

it('warns that a car with its drive reversed will roll backwards as it steers', async () => {
  const { entry, adapter } = await wired('kmc');
  const steering = (drive) => planFor({ ...entry, telemetry: adapter.telemetry() }).steps({ drive })[2].text;
  expect([steering('ok'), steering('reversed')].map((text) => text.includes('backwards'))).toEqual([
    false,
    true,
  ]);
});

describe('what no setting can cure', () => {
  it('names a dead side, and still mends the other', async () => {
    const report = await checked('suspension', {}, ({ left }) => sidesSeen({ left: -left, right: 0 }));
    expect(report.faults).toEqual([
      'Left side: turns backwards.',
      expect.stringMatching(/^Right side: nothing moved\. Try more speed/),
    ]);
    expect(report.lines).toEqual(['[suspension]', 'invert_left = true']);
  });

  it('offers nothing if both outputs turn one side', async () => {
    const report = await checked('suspension', {}, ({ left, right }) =>
      sidesSeen({ left: left - right, right: 0 }),
    );
    expect([report.faults.at(-1), report.lines]).toEqual([expect.stringContaining('the same side'), []]);
  });
});

describe('a multivator', () => {
  const LIFTS = ['hitch', 'tiller 0', 'tiller 1', 'tiller 2'];
  const SPRAYERS = [0, 1, 2, 3, 4, 5, 6, 7].map((id) => `sprayer ${id}`);

  /** `leadsTo` gives the part at the end of an output's wires, where that is not its own. */
  const seeing =
    ({ leadsTo = {}, reversed = [] }) =>
    ({ machine }, { id, followsUp }) => {
      const ways = [machine.hitch, ...machine.tillers].map(
        ({ target }) => ({ 0: 'down', 100: 'up' })[target],
      );
      const outputs = [...ways, ...machine.sprayers.map(({ on }) => on && 'on')];
      expect(outputs.filter(Boolean)).toHaveLength(1);
      const output = [...LIFTS, ...SPRAYERS][outputs.findIndex(Boolean)];
      const part = leadsTo[output] ?? output;
      if (followsUp) return part;
      if (part === 'nothing') return part;
      if (!id.startsWith(part)) return 'another';
      return id.endsWith(outputs.find(Boolean)) === reversed.includes(part) ? 'reversed' : 'ok';
    };

  it('passes when each output works its own part, one at a time', async () => {
    const { headline, findings } = await checked('multivator', {}, seeing({}));
    expect([headline, findings]).toEqual([
      'no faults',
      [{ verdict: 'ok', text: `Working: ${[...LIFTS, ...SPRAYERS].join(', ')}.` }],
    ]);
  });

  const pairs = (parts) => parts.flatMap((one, index) => parts.slice(index + 1).map((other) => [one, other]));
  it.each([...pairs(LIFTS), ...pairs(SPRAYERS)])('finds %s and %s exchanged', async (one, other) => {
    const { faults, lines } = await checked(
      'multivator',
      {},
      seeing({ leadsTo: { [one]: other, [other]: one } }),
    );
    const says = (from, to) =>
      expect.stringMatching(new RegExp(`^${from}: its output works (the )?${to}\\.`, 'i'));
    expect([faults, lines]).toEqual([[says(one, other), says(other, one)], []]);
  });

  it.each(LIFTS)('finds %s reversed, beside a dead sprayer', async (lift) => {
    const { faults } = await checked(
      'multivator',
      {},
      seeing({ reversed: [lift], leadsTo: { 'sprayer 5': 'nothing' } }),
    );
    expect(faults.map((text) => text.toLowerCase().split('.')[0])).toEqual([
      `${lift}: goes the wrong way`,
      'sprayer 5: does not spray',
    ]);
  });

  it('reports a blank board first', async () => {
    const { faults } = await checked('multivator', {}, seeing({}), ['blank']);
    expect(faults).toEqual([expect.stringMatching(/^Set-up: 11 settings are blank/)]);
  });
});
