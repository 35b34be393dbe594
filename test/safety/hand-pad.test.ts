import { describe, expect, it } from 'vitest';
import { World } from '../support/world.js';

const [ENABLE, ESTOP] = [4, 1];

function plugged(gamepad = {}, rests = { 0: 0, 1: 0, 2: -1, 5: -1 }) {
  const world = new World('xterm', { gamepad });
  for (const [axis, value] of Object.entries(rests)) world.pad('axis', Number(axis), value, true);
  return world;
}
const enabled = (gamepad) => plugged(gamepad).pad('button', ENABLE, 1);

describe('the gamepad', () => {
  it('reads up as forward and left as positive, with a dead zone, and stops when enable is let go', () => {
    const world = enabled().pad('axis', 1, -0.09);
    expect([world.motion, world.pad('axis', 1, -1).pad('axis', 0, 1).motion]).toEqual([
      { forward: 0, turn: 0 },
      { forward: 1, turn: -1 },
    ]);
    expect([world.pad('button', ENABLE, 0).motion, world.reasons]).toEqual([null, ['let-go']]);
  });

  it('is not enabled by a button that was already down when it was plugged in, but is e-stopped by one', () => {
    const world = plugged().pad('button', ENABLE, 1, true).pad('axis', 1, -1).pad('button', ESTOP, 1, true);
    expect([world.motion, world.pad('button', ESTOP, 0).judged]).toEqual([null, [{ type: 'pad-estop' }]]);
  });

  it('counts an axis only once it has been near its rest', () => {
    const world = plugged({}, { 0: -1, 1: -1 }).pad('button', ENABLE, 1).pad('axis', 1, -0.9);
    expect([world.motion, world.pad('axis', 1, 0.02).pad('axis', 1, -1).motion]).toEqual([
      { forward: 0, turn: 0 },
      { forward: 1, turn: 0 },
    ]);
    expect(plugged({ throttle_axis: 5 }, { 5: 0 }).pad('button', ENABLE, 1).motion.forward).toBe(0);
  });

  it('stops 3 s after its last event, with a warning, and then needs enable again', () => {
    const world = enabled().pad('axis', 1, -1).tap('m').pass(1500);
    expect([world.hand.expiring.key, world.timeToStop(), world.reasons]).toEqual([
      undefined,
      1500,
      ['pad-steady'],
    ]);
    expect(world.pad('axis', 1, -0.9).motion).toBeNull();
  });

  it('gives no warning while its stick is centred', () => {
    expect(enabled().pass(2500).hand.expiring).toBeUndefined();
  });

  it('may rest at the centre for as long as it likes', () => {
    const world = enabled().pass(9000).tap('m').stall(200).pass(400);
    expect([world.motion, world.stops, world.pad('axis', 1, -1).pass(500).motion]).toEqual([
      null,
      [],
      { forward: 1, turn: 0 },
    ]);
  });

  it('stops when it is unplugged, and leaves a key alone', () => {
    expect(enabled().pad('axis', 1, -1).send({ type: 'pad-lost' }).pass(2).reasons).toEqual(['pad-lost']);
    expect(plugged().down('w').send({ type: 'pad-lost' }).pass(2).motion).not.toBeNull();
  });

  it('pauses with the link, and resumes only on an event that comes after it', () => {
    const world = enabled().pad('axis', 1, -1).stall(400).pass(200).pad('axis', 1, -0.9).pass(300);
    expect([world.motion, world.pad('axis', 1, -1).motion.forward]).toEqual([null, expect.closeTo(1 / 3)]);
  });

  it('does not act on events that waited for a frozen console', () => {
    const world = new World('xterm', { answers: false })
      .pad('axis', 1, 0)
      .pad('button', ENABLE, 1)
      .pad('axis', 1, -1);
    expect(
      Object.assign(world, { frozenUntilMs: world.nowMs + 500 })
        .pad('axis', 1, -0.9)
        .pass(520).motion,
    ).toBeNull();
  });

  it.each([
    [
      { invert_forward: true, invert_turn: true },
      { 1: -1, 0: -1 },
      { forward: -1, turn: -1 },
    ],
    [
      { expo: 1, dead_zone: 0 },
      { 1: -0.5, 0: 1 },
      { forward: 0.125, turn: -1 },
    ],
    [
      { throttle_axis: 5, reverse_axis: 2, dead_zone: 0 },
      { 1: -1, 5: 0 },
      { forward: 0.5, turn: 0 },
    ],
    [{ throttle_axis: 5, reverse_axis: 2 }, { 2: 1 }, { forward: -1, turn: 0 }],
    [{ sideways_axis: 0, turn_axis: 4 }, { 0: -1 }, { forward: 0, turn: 0, sideways: 1 }],
    [{ sideways_axis: 0 }, { 0: -1 }, { forward: 0, turn: 1 }],
    [{ reverse_axis: 2 }, { 2: 1, 1: 1 }, { forward: -1, turn: 0 }],
  ])('with %j, reads %j', (settings, axes, motion) => {
    const world = enabled(settings);
    for (const [axis, value] of Object.entries(axes)) world.pad('axis', Number(axis), value);
    expect(world.motion).toEqual(motion);
  });

  it('has slow and full-speed buttons, within the limit', () => {
    const world = enabled({ slow_button: 2, full_button: 3 });
    const pace = (button) => world.pad('button', button, 1).hand.wish.pace;
    expect([pace(0), pace(3), pace(2)]).toEqual([0.6, 1, 0.3]);
  });
});
