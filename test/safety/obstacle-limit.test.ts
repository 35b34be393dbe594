import { describe, expect, it } from 'vitest';
import { rollingAt, shiftBetween, withCommand } from '../../src/safety/momentum.js';
import { limitFor } from '../../src/safety/obstacle-limit.js';
import { surroundingsOf } from '../../src/safety/scan.js';
import { StampLag } from '../../src/safety/stamp-lag.js';
import { freeDistanceM } from '../../src/safety/sweep.js';
import { diceFor } from '../campaign/dice.js';

const DEGREE = Math.PI / 180;
const body = { frontM: 0.3, backM: 0.1, widthM: 0.3 };
const RULES = { body, marginM: 0.15, brakeMps2: 1, creepMps: 0.15, maxAgeMs: 500, delayMs: 100 };
const AHEAD = { xM: 0, yM: 0, turnedRad: 0, upsideDown: false };
const [FORWARD, BACK, SPIN] = [
  { mps: 1, radps: 0 },
  { mps: -1, radps: 0 },
  { mps: 0, radps: 2 },
];

/** `count` beams of `stepDeg` each, centred on ahead, with the range in metres that `rangeAt` gives a bearing. */
function scanOf(rangeAt = () => 8, { count = 360, stepDeg = 1, rangeMaxM = 8 } = {}) {
  const fromDeg = (-(count - 1) * stepDeg) / 2;
  const rangesMm = new Uint16Array(count).map((_, beam) => 1000 * rangeAt(fromDeg + beam * stepDeg));
  return { angleMinRad: fromDeg * DEGREE, stepRad: stepDeg * DEGREE, rangeMaxM, rangesMm };
}
const seeing = (scan, mount = AHEAD) => ({ ...surroundingsOf(scan, mount, body), atMs: 0 });
const among = (...points) => ({ ...seeing(scanOf()), points: points.map(([xM, yM]) => ({ xM, yM })) });
const wallAt = (xM) => among(...Array.from({ length: 201 }, (_, index) => [xM, index / 50 - 2]));
const limit = (speeds, seen, { nowMs = 0, rules, ...more } = {}) =>
  limitFor(speeds, { seen, history: [], overridden: false, ...more }, { ...RULES, ...rules }, nowMs);
const after = (speeds) => ({ history: withCommand([], speeds, -3000, RULES) });

describe('along the path', () => {
  it('leaves full speed in the open, and gives the speed that stops within the margin', () => {
    expect(limit(FORWARD, wallAt(3))).toEqual({ share: 1 });
    // 0.8 m/s for the 0.2 s of delay and review, and then 0.32 m of braking.
    const { share, ...reason } = limit(FORWARD, wallAt(0.3 + 0.15 + 0.16 + 0.32));
    expect([share, reason]).toEqual([
      expect.closeTo(0.8),
      { why: 'obstacle', distanceM: expect.closeTo(0.63) },
    ]);
    expect([0.452, 0.45, 0.31].map((xM) => limit(FORWARD, wallAt(xM)).share)).toEqual([0, 0, 0]);
  });

  it("is slower for a scan's age, and for the link's delay", () => {
    const shares = [{}, { nowMs: 300 }, { rules: { delayMs: 400 } }].map(
      (more) => limit(FORWARD, wallAt(1), more).share,
    );
    expect(shares).toEqual([expect.closeTo(0.868), expect.closeTo(0.662), expect.closeTo(0.662)]);
  });

  it('misses no thin post in its path, and does not slow in a doorway', () => {
    for (const yM of [-0.15, 0, 0.149]) expect(limit(FORWARD, among([0.6, yM])).share).toBeLessThan(0.5);
    const sides = [0, 0.2, 0.4, 0.6].flatMap((xM) => [
      [xM, 0.21],
      [xM, -0.21],
    ]);
    expect(limit(FORWARD, among(...sides), after(FORWARD))).toEqual({ share: 1 });
  });

  it('follows the arc, forwards, backwards and sideways', () => {
    const [left, right] = [1, -1].map((radps) => ({ mps: 0.6, radps }));
    expect([left, right, FORWARD].map((arc) => limit(arc, among([0.5, 0.33])).why)).toEqual([
      'obstacle',
      undefined,
      undefined,
    ]);
    expect(limit(right, among([0.9, 0.1])), 'it steers clear of what is straight ahead').toEqual({
      share: 1,
    });
    expect([1, -1].map((radps) => limit({ mps: -0.6, radps }, among([-0.35, -0.3])).why)).toEqual([
      'obstacle',
      undefined,
    ]);
    const sideways = (sidewaysMps) => limit({ mps: 0, radps: 0, sidewaysMps }, among([0.1, 0.29])).share;
    expect([sideways(1), sideways(-1)]).toEqual([0, 1]);
  });

  it('allows for the corners in a turn on the spot', () => {
    const post = among([0.2, 0.24]);
    expect([limit(SPIN, post).share, limit(FORWARD, post).share]).toEqual([0, 1]);
    expect(limit({ mps: 0, radps: -0.5 }, post).share).toBe(1);
    expect(limit(SPIN, wallAt(0.45)).share).toBe(1);
  });

  it('always lets it back away, however near and however fast it came', () => {
    for (const xM of [0.301, 0.32, 0.45, 1])
      for (const more of [{}, after(FORWARD)]) expect(limit(BACK, wallAt(xM), more)).toEqual({ share: 1 });
    expect(limit(BACK, among([0.31, 0], [0.1, 0.152], [-0.05, -0.152]))).toEqual({ share: 1 });
    expect(limit({ mps: -0.5, radps: 0.3 }, wallAt(0.45))).toEqual({ share: 1 });
  });

  it('agrees with moving the body in small steps, for any point and arc', () => {
    const { between } = diceFor('arcs');
    const some = (most) => (between(-1000, 1000) * most) / 1000;
    let hits = 0;
    for (let trial = 0; trial < 300; trial++) {
      const arc = { mps: some(1), radps: trial % 3 ? some(3) : 0, sidewaysMps: trial % 2 ? some(1) : 0 };
      const point = { xM: some(0.7), yM: some(0.5) };
      const touches = ({ xM, yM }) => xM <= 0.3 && xM >= -0.1 && Math.abs(yM) <= 0.15;
      if (touches(point)) continue;
      const cornerMps = Math.max(
        ...[0.3, -0.1].flatMap((x) =>
          [0.15, -0.15].map((y) => Math.hypot(arc.mps - arc.radps * y, arc.sidewaysMps + arc.radps * x)),
        ),
      );
      let [seen, goneM] = [point, 0];
      for (const s = 0.0005 / cornerMps; goneM < 1 && !touches(seen); goneM += 0.0005)
        seen = {
          xM: seen.xM + (arc.radps * seen.yM - arc.mps) * s,
          yM: seen.yM - (arc.radps * seen.xM + arc.sidewaysMps) * s,
        };
      hits += goneM < 1;
      expect(Math.min(1, freeDistanceM([point], arc, body, 0))).toBeCloseTo(goneM, 1.7);
    }
    expect(hits).toBeGreaterThan(30);
  });
});

describe('while it is rolling', () => {
  it('counts the way that it has come since the scan', () => {
    const turned = { nowMs: 400, history: withCommand(after(SPIN).history, { mps: 0, radps: 0 }, 0, RULES) };
    const post = among([0.5, 0.42]);
    expect([limit(FORWARD, post).why, limit(FORWARD, post, { ...turned, nowMs: 499 }).share]).toEqual([
      undefined,
      0,
    ]);
    expect(limit({ mps: 0.1, radps: 0 }, wallAt(0.5), { ...after(FORWARD), nowMs: 300 }).share).toBeLessThan(
      1,
    );
  });

  it('brakes first where its speed would carry it into something on the new arc', () => {
    const [gentle, post] = [{ mps: 0.2, radps: 0.4 }, among([0.6, 0.3])];
    expect([limit(gentle, post).share, limit(gentle, post, after(FORWARD)).share]).toEqual([1, 0]);
    expect(limit(gentle, among(), after(FORWARD)).share).toBe(1);
  });

  it('comes out of a spin before it drives off, unless there is room all round', () => {
    expect(limit(FORWARD, among([0, 0.6]), after(SPIN))).toEqual({ share: 0, why: 'obstacle' });
    expect(limit(FORWARD, among([0, 1]), after(SPIN))).toEqual({ share: 1 });
  });

  it('gains speed at once and loses it at the braking rate, and forgets old commands', () => {
    let history = [];
    for (let atMs = 0; atMs <= 20_000; atMs += 1000) history = withCommand(history, FORWARD, atMs, RULES);
    history = withCommand(history, { mps: 0, radps: 0 }, 21_000, RULES);
    expect([20_500, 21_250, 23_000].map((atMs) => rollingAt(history, atMs, RULES).mps)).toEqual([1, 0.75, 0]);
    expect(shiftBetween(history, 20_000, 23_000, RULES)).toEqual({
      xM: expect.closeTo(1.5),
      yM: 0,
      headingRad: 0,
    });
    expect(history.length).toBeLessThan(10);
  });
});

describe('what the scanner covers', () => {
  const creeps = (speeds, seen) => limit(speeds, seen).why === 'blind';

  it('creeps where it does not look', () => {
    const half = seeing(scanOf(() => 8, { count: 180 }));
    const sideways = { mps: 0, radps: 0, sidewaysMps: 1 };
    expect(
      [FORWARD, { mps: 1, radps: 1 }, BACK, SPIN, sideways].map((speeds) => creeps(speeds, half)),
    ).toEqual([false, false, true, true, true]);
    expect([limit(BACK, half).share, limit({ mps: -0.1, radps: 0 }, half).share]).toEqual([0.15, 1]);
    expect(creeps(SPIN, seeing(scanOf()))).toBe(false);
  });

  it('takes a range finder as one wide beam, whose echo may be anywhere across it', () => {
    const sonar = (rangeM) => seeing(scanOf(() => rangeM, { count: 1, stepDeg: 30, rangeMaxM: 4 }));
    expect([limit(FORWARD, sonar(4)), limit(FORWARD, sonar(0.45)).share]).toEqual([{ share: 1 }, 0]);
    expect([sonar(1).points.at(0).yM, sonar(1).points.at(-1).yM]).toEqual([
      expect.closeTo(-0.259),
      expect.closeTo(0.259),
    ]);
    expect(creeps({ mps: 1, radps: 1.5 }, sonar(4))).toBe(true);
  });

  it('does not outrun a short range', () => {
    const within = (rangeMaxM) => limit(FORWARD, seeing(scanOf(() => rangeMaxM, { rangeMaxM })));
    expect([within(1), within(0.4)]).toEqual([
      { share: expect.closeTo(0.834), why: 'range' },
      { share: 0.15, why: 'range' },
    ]);
  });

  it('takes an echo from within the body as a mast, which hides what is behind it', () => {
    const seen = seeing(scanOf((deg) => (Math.abs(deg) > 175 ? 0.05 : 8)));
    expect([seen.points, creeps(FORWARD, seen), creeps(BACK, seen), creeps(SPIN, seen)]).toEqual([
      [],
      false,
      true,
      false,
    ]);
  });

  it.each([
    [{}, [0, 1]],
    [{ upsideDown: true }, [0, -1]],
    [{ turnedRad: Math.PI / 2 }, [-1, 0]],
    [{ turnedRad: Math.PI / 2, upsideDown: true, xM: 0.2, yM: -0.1 }, [1.2, -0.1]],
  ])('places an echo to the left of a scanner that is mounted %o', (mount, [xM, yM]) => {
    const scan = scanOf((deg) => (deg === 90 ? 1 : 0), { count: 181 });
    expect(seeing(scan, { ...AHEAD, ...mount }).points).toEqual([
      { xM: expect.closeTo(xM), yM: expect.closeTo(yM) },
    ]);
  });
});

describe('without a usable scan', () => {
  it.each([
    ['no-scan', undefined, 0],
    ['old-scan', among(), 500],
    ['old-scan', { ...among(), atMs: NaN }, 0],
    ['no-beams', seeing(scanOf(() => 0)), 0],
    ['no-beams', seeing(scanOf(() => 0.05)), 0],
  ])('stops for %s, and creeps under the override', (why, seen, nowMs) => {
    for (const speeds of [FORWARD, BACK, SPIN])
      expect(limit(speeds, seen, { nowMs })).toEqual({ share: 0, why });
    expect(limit(FORWARD, seen, { nowMs, overridden: true })).toEqual({ share: 0.15, why: 'override' });
    expect(limit({ mps: 0, radps: 0 }, seen, { nowMs })).toEqual({ share: 1 });
  });

  it('drives until then, and stops for a speed that is no number', () => {
    expect(limit(FORWARD, among(), { nowMs: 499 })).toEqual({ share: 1 });
    expect(limit({ mps: NaN, radps: 0 }, among()).share).toBe(0);
  });
});

it("tells a queue from the sender's stamps, on any clock", () => {
  const stamps = new StampLag();
  const lags = (...pairs) => pairs.map(([stampMs, nowMs]) => Math.round(stamps.lagMs(stampMs, nowMs)));
  expect(lags([9000, 30], [9100, 110], [9200, 215])).toEqual([0, 0, 5]);
  expect(lags([9300, 2310], [9400, 2311], [11_300, 2312]), 'a backlog').toEqual([1998, 1899, 0]);
  expect(lags([11_300, 3312]), 'a driver that repeats itself').toEqual([999]);
  expect(lags([11_200, 3313], [11_400, 3314]), 'one out of order in a backlog').toEqual([1100, 901]);
  expect(lags([5, 3400], [105, 3500], [205, 3600]), 'a clock that was set back').toEqual([12_382, 0, 0]);
});

it("keeps an obstacle outside the scanner's shortest range, where that is beyond the margin", () => {
  const shareAt = (mm, rangeMinM) => {
    const scan = { angleMinRad: 0, stepRad: 0.1, rangeMinM, rangeMaxM: 8, rangesMm: Uint16Array.of(mm) };
    const seen = { ...surroundingsOf(scan, AHEAD, body), atMs: 0 };
    return limitFor(FORWARD, { seen, history: [], overridden: false }, RULES, 0).share;
  };
  expect([shareAt(640, 0.6), shareAt(700, 0.6) > 0]).toEqual([0, true]);
  expect(shareAt(640, 0.35)).toBe(shareAt(640, 0));
});
