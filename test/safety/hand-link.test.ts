import { describe, expect, it } from 'vitest';
import { resolveSettings } from '../../src/config/load.js';
import { Hand } from '../../src/safety/hand.js';
import { LinkWatch } from '../../src/safety/link-watch.js';
import { MOTIONS, World } from '../support/world.js';

const ROUTES = ['xterm', 'kitty'].flatMap((kind) => [false, true].map((distant) => ({ kind, distant })));
const PHASES = [0, 7, 13, 21, 29, 37];

describe.each(ROUTES)('in $kind, with a distant controller: $distant', ({ kind, distant }) => {
  const driving = (roundTripMs, more = {}) =>
    new World(kind, { roundTripMs, distant, ...more }).down('w').pass(1500 + roundTripMs);

  it.each([2, 80, 600])('stops within 125 ms when a steady link of %i ms is lost', (roundTripMs) => {
    for (const phaseMs of PHASES)
      expect(driving(roundTripMs).pass(phaseMs).stall(9000).timeToStop()).toBeLessThanOrEqual(125);
  });

  it('waits longer on a link with jitter, but 235 ms at most', () => {
    const world = driving(20);
    for (let count = 0; count < 20; count++) world.stall(60 + 8 * count).pass(400);
    expect(world.hand.transit?.lifeMs ?? 230).toBe(230);
    expect(world.stall(9000).timeToStop()).toBeLessThanOrEqual(235);
  });

  it.each([100, 150, 300, 600, 900])('pauses for a stall of %i ms, and resumes by itself', (stallMs) => {
    for (const phaseMs of PHASES) {
      const world = driving(20)
        .pass(phaseMs)
        .stall(stallMs)
        .pass(stallMs - 1);
      expect(world.motion === null || stallMs < 150).toBe(true);
      expect(world.pass(90).motion.forward < 0.5 || stallMs < 150).toBe(true);
      expect([world.pass(500).motion, world.disarms]).toEqual([MOTIONS.w, []]);
      expect(world.reasons.includes('paused') || stallMs < 150).toBe(true);
    }
  });

  it('takes no evidence from repeats that were held up, and starts nothing from a key pressed meanwhile', () => {
    const world = driving(20).stall(600).pass(300).up('w').pass(100).down('s');
    world.pass(3000, () => expect(world.motion).toBeNull());
    expect(world.judged.find(({ name }) => name === 's').doubt).toBe('late');
  });

  it('needs a fresh press after a gap of over 1 s', () => {
    const world = driving(20).stall(1200).pass(200);
    world.pass(3000, () => expect(world.motion).toBeNull());
    expect([world.hand.link, world.disarms[0]?.why]).toEqual([
      'live',
      distant ? undefined : 'terminal-silent',
    ]);
    expect(world.reasons.at(-1)).toBe('link-silent');
  });

  it.each([
    [180, 1],
    [400, 0.5],
    [990, 0.2],
  ])('at a round trip of %i ms, drives at %d of the limit', (roundTripMs, pace) => {
    const { hand } = driving(roundTripMs);
    expect([hand.wish.pace, hand.roundTripMs]).toEqual([
      expect.closeTo(pace, 1),
      expect.closeTo(roundTripMs, -1),
    ]);
  });

  it('moves nothing over a round trip longer than the setting', () => {
    const world = driving(1500);
    expect([world.motion, world.hand.link, world.judged[0].doubt]).toEqual([null, 'slow', 'slow']);
    expect(driving(1500, { drive: { max_round_trip_ms: 2000 } }).motion).toEqual(MOTIONS.w);
  });

  it('takes keys for stale when the round trip suddenly grows, until the new one is usual', () => {
    const world = Object.assign(driving(20), { roundTripMs: 400 });
    expect([world.pass(450).motion, world.hand.link]).toEqual([null, 'stalled']);
    expect(world.pass(1000).hand.wish.pace).toBeCloseTo(0.5, 1);
  });
});

it('says to press again when a key with no repeats cannot show that it outlasted a pause', () => {
  const world = new World('kitty').down('w').pass(600).tap('a').pass(100).stall(300).pass(1500);
  expect(world.reasons).toEqual(['paused', 'unconfirmed']);
});

it('resumes a held arrow after a pause as the same hold, which stops as soon as any', () => {
  const world = new World().down('\x1b[A').pass(1000).stall(600).pass(600);
  while (!world.motion) world.pass(1);
  expect(world.up('\x1b[A').timeToStop()).toBeLessThanOrEqual(120);
});

it('forgets a paused key that was let go', () => {
  expect(new World().down('w').pass(900).stall(300).up('w').pass(2000).hand.wish).toBeNull();
});

describe('a console that is kept from running', () => {
  const frozen = (forMs, options = {}) => {
    const world = new World('xterm', options).down('w').pass(1000);
    return Object.assign(world, { frozenUntilMs: world.nowMs + forMs }).pass(forMs);
  };

  it('drives on through a short wait for the processor', () => {
    expect(frozen(180).pass(500).reasons).toEqual([]);
  });

  it('excuses only so much in a second', () => {
    const world = frozen(180).pass(5);
    expect(Object.assign(world, { frozenUntilMs: world.nowMs + 180 }).pass(400).reasons).toContain('paused');
  });

  it('disarms if its terminal is silent when it runs again', () => {
    expect(frozen(300).stall(5000).pass(1000).disarms[0].why).toBe('terminal-silent');
  });

  it.each([true, false])('takes what waited for stale, where pings are answered: %s', (answers) => {
    const world = new World('xterm', { answers });
    Object.assign(world, { frozenUntilMs: world.nowMs + 600 })
      .tap('w')
      .pad('button', 4, 1)
      .pass(700);
    expect([world.motion, world.judged.filter(({ doubt }) => doubt).length]).toEqual([null, 2]);
  });
});

describe.each([
  ['behind tmux', () => new World().send({ type: 'relayed' }).pass(10)],
  ['that answers no pings', () => new World('xterm', { answers: false })],
])('a terminal %s', (_, open) => {
  it('has an unknown round trip, and drives as any other', () => {
    const world = open().down('w').pass(1500);
    expect([
      world.hand.roundTripMs,
      world.hand.wish.pace,
      world.motion,
      world.up('w').timeToStop() < 120,
    ]).toEqual([null, 1, MOTIONS.w, true]);
  });

  it('drives on repeats that come in packets, and turns with a key in one', () => {
    const world = open().send('w').pass(500);
    for (let count = 0; count < 9; count++) world.send('www').pass(90);
    expect([world.motion, world.send('wa').pass(10).motion]).toEqual([
      MOTIONS.w,
      { forward: 0, turn: 1 / 3 },
    ]);
  });

  it('moves nothing with the keys from a drop, in however many packets, nor with their key still held', () => {
    const world = open().down('w').pass(1000).stall(8000).pass(200);
    const still = () => expect(world.motion).toBeNull();
    world.pass(7850, still).send('s').pass(2000, still);
    expect(world.judged.find(({ name }) => name === 's').doubt).toBe('bunch');
  });

  it('takes no gamepad for a sign that keys are fresh', () => {
    const world = open().pad('axis', 1, 0).pad('button', 4, 1).pad('axis', 1, -1);
    expect(world.send('ss').pass(10).judged.at(-1)).toMatchObject({ doubt: 'bunch', grip: 'barred' });
  });

  it('takes one key that falls together with a repeat of the held one, and no more', () => {
    const { judged } = open().down('w').pass(1000).up('w').send('wbc').pass(20);
    expect(judged.slice(-2).map(({ doubt }) => doubt)).toEqual([undefined, 'bunch']);
  });

  it.each([
    ['a held arrow', '\x1b[A'.repeat(40), '\x1b[A'],
    ['so many keys that they look pasted', 'xrysadwwwww', 'w'],
  ])('moves nothing with what follows a backlog of %s', (_, backlog, key) => {
    const world = open().send(backlog).pass(33).down(key, 33);
    world.pass(2000, () => expect(world.motion).toBeNull());
  });

  it('takes a gamepad for an operator only while it is in use', () => {
    const [lying, inUse] = [open(), open().pad('button', 4, 1)].map((world) => {
      world.leftOn = true;
      for (let count = 0; count < 22; count++) world.pad('axis', 3, count % 2 ? 0.01 : 0).pass(500);
      return world.disarms[0]?.why;
    });
    expect([lying, inUse]).toEqual(['unattended', undefined]);
  });

  it('resumes after a stall of under 1 s', () => {
    expect(open().down('w').pass(1000).stall(500).pass(1300).motion).toEqual(MOTIONS.w);
  });

  it('counts down from the last key while something is left on', () => {
    const world = Object.assign(open().tap('m').pass(10), { leftOn: true }).pass(9000);
    expect([world.hand.unattendedLeftMs, world.disarms]).toEqual([expect.closeTo(1000, -2), []]);
    expect(world.pass(1100).disarms[0].why).toBe('unattended');
  });

  it("counts from no more than its setting when another robot's hand has just had a key", () => {
    const world = open();
    const { drive, gamepad } = resolveSettings({}, '', {});
    const other = new Hand(drive, gamepad, false, world.hand);
    Array.from(other.take({ type: 'relayed' }, world.nowMs));
    world.pass(40).tap('m').pass(10);
    expect(other.unattendedLeftMs).toBe(10_000);
  });
});

it('leaves things on for as long as a measured link is live, and asks nothing of a disarmed console', () => {
  expect(Object.assign(new World(), { leftOn: true }).pass(20_000).disarms).toEqual([]);
  const world = Object.assign(new World(), { armed: false }).stall(9000).pass(5000);
  expect([world.disarms, world.hand.link, world.hand.awaitsAnswer]).toEqual([[], 'gone', true]);
});

describe('pings', () => {
  it('that were lost do not count against the link for ever', () => {
    const world = Object.assign(new World(), { answers: false }).pass(200_000);
    expect([Object.assign(world, { answers: true }).pass(3000).hand.link, world.hand.roundTripMs]).toEqual([
      'live',
      2,
    ]);
  });

  it('start to be judged only from an answer that is beyond doubt', () => {
    const world = new World('xterm', { answers: false }).pass(5000);
    Object.assign(world, { answers: true }).pass(3000, ({ hand }) =>
      expect([null, 2]).toContain(hand.link === 'live' ? hand.roundTripMs : null),
    );
    expect([world.hand.link, world.hand.roundTripMs]).toEqual(['live', 2]);
  });

  it('are not answered by a stray report', () => {
    const watch = new LinkWatch('terminal');
    watch.answered(0, 0);
    watch.ping(200, 40);
    watch.answered(210, 1);
    expect([watch.status(60_000), watch.answers]).toEqual(['live', false]);
  });
});
