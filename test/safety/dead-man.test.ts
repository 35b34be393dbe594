import { describe, expect, it } from 'vitest';
import { DeadMan } from '../../src/safety/dead-man.js';

const TIMES = { first_press_ms: 700, repeat_min_ms: 100, repeat_max_ms: 250, ramp_ms: 400 };
const MOTIONS = {
  w: { forward: 1, turn: 0 },
  s: { forward: -1, turn: 0 },
  a: { forward: 0, turn: 1 },
  u: { command: 'jog' },
};

function keyboard(untilRelease = false) {
  const deadMan = new DeadMan(TIMES);
  const press = (key, atMs, repeat = false) =>
    deadMan.press({ key, device: 'rover', motion: MOTIONS[key], untilRelease, repeat }, atMs);
  const repeat = (key, fromMs, everyMs, count) => {
    for (let index = 0; index < count; index++) press(key, fromMs + index * everyMs);
    return fromMs + (count - 1) * everyMs;
  };
  return { deadMan, press, repeat, at: (atMs) => deadMan.wish(atMs)?.motion ?? null };
}

describe('on repeats', () => {
  it('a tap creeps at a third for 700 ms', () => {
    const { press, at } = keyboard();
    press('w', 0);
    expect([at(0), at(699), at(700)]).toEqual([
      { forward: 1 / 3, turn: 0 },
      { forward: 1 / 3, turn: 0 },
      null,
    ]);
  });

  it('repeats after a 660 ms delay ramp to full, as one press', () => {
    const { deadMan, press, repeat, at } = keyboard();
    press('w', 0);
    expect(at(repeat('w', 660, 40, 6)).forward).toBeCloseTo(2 / 3);
    expect(deadMan.wish(repeat('w', 900, 40, 6))).toEqual({ device: 'rover', motion: MOTIONS.w, press: 1 });
  });

  it.each([
    [10, 100],
    [33, 100],
    [60, 180],
    [120, 250],
    [0, 250],
  ])('with a repeat every %i ms, it stops %i ms after the last', (everyMs, timeoutMs) => {
    const { deadMan, press, repeat, at } = keyboard();
    press('w', 0);
    const lastMs = repeat('w', 500, everyMs, 10);
    expect(deadMan.deadlineMs).toBe(lastMs + timeoutMs);
    expect([at(lastMs + timeoutMs - 1) !== null, at(lastMs + timeoutMs)]).toEqual([true, null]);
  });

  it('the last key wins', () => {
    const { press, at } = keyboard();
    press('w', 0);
    press('a', 10);
    expect(at(10)).toEqual({ forward: 0, turn: 1 / 3 });
  });

  it('a cancelled key stays barred while it repeats, through other keys and hiccups', () => {
    const { deadMan, press, repeat, at } = keyboard();
    press('w', 0);
    deadMan.cancel();
    repeat('w', 660, 33, 5);
    deadMan.otherKey();
    const lastMs = repeat('w', 825, 33, 5);
    expect(at(lastMs)).toBeNull();
    press('w', lastMs + 249);
    expect(at(lastMs + 249)).toBeNull();
    press('w', lastMs + 499);
    expect(at(lastMs + 499)).not.toBeNull();
  });

  it('a cancelled tap is forgotten at the next other key, and a live one is not', () => {
    const { deadMan, press, at } = keyboard();
    press('w', 0);
    deadMan.cancel();
    deadMan.otherKey();
    press('w', 50);
    deadMan.otherKey();
    expect(at(60)).not.toBeNull();
  });
});

describe('on releases', () => {
  it('holds without repeats, combines keys, and stops at the release', () => {
    const { deadMan, press, at } = keyboard(true);
    press('w', 0);
    press('w', 500, true);
    press('a', 1000);
    expect(at(9000)).toEqual({ forward: 1, turn: 1 });
    deadMan.release('w');
    expect(at(9000)).toEqual(MOTIONS.a);
    deadMan.release('a');
    expect(at(9000)).toBeNull();
  });

  it('opposite keys cancel out, and a held command combines with nothing', () => {
    const { deadMan, press, at } = keyboard(true);
    press('w', 0);
    press('s', 0);
    expect(at(500)).toEqual({ forward: 0, turn: 0 });
    press('u', 500);
    expect(at(500)).toEqual(MOTIONS.u);
    deadMan.release('u');
    expect(at(500)).toBeNull();
  });

  it('a repeat starts nothing, and a press after a lost release does', () => {
    const { press, at } = keyboard(true);
    press('w', 0, true);
    expect(at(0)).toBeNull();
    press('w', 5000);
    expect(at(5000)).not.toBeNull();
  });
});
