/** The limit drives vehicles with real inertia through random rooms. Their physics shares no code with it. */
import { describe, expect, it } from 'vitest';
import { withCommand } from '../../src/safety/momentum.js';
import { limitFor } from '../../src/safety/obstacle-limit.js';
import { surroundingsOf } from '../../src/safety/scan.js';
import { scanOf } from '../../src/simulation/room.js';

const STEP_MS = 10;
const ROOMS = Number(process.env.OBSTACLE_ROOMS ?? 15);
const STILL = { mps: 0, radps: 0, sidewaysMps: 0 };

function diceOf(seed) {
  const next = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  for (let warm = 0; warm < 5; warm++) next();
  return {
    between: (low, high) => low + next() * (high - low),
    pick: (list) => list[Math.floor(next() * list.length)],
  };
}

const towards = (value, target, most) => value + Math.max(-most, Math.min(most, target - value));
/** A motor loses speed at the braking rate, and gains it at its own. */
const motor = (value, target, { brake, gain }) =>
  towards(value, target, ((target - value) * value < 0 ? brake : gain) * (STEP_MS / 1000));

/** For each kind: a command that an operator might give, and one step of its response. */
const KINDS = {
  'skid-steered': {
    wish: ({ between, pick }) => ({
      ...STILL,
      mps: pick([0, 1, 1, 1, -1]) * between(0.3, 1.5),
      radps: pick([0, 1, 1]) * between(-2, 2),
    }),
    respond(now, to, rates, { widthM }) {
      const side = (sign) =>
        motor(now.mps + (sign * now.radps * widthM) / 2, to.mps + (sign * to.radps * widthM) / 2, rates);
      return { ...STILL, mps: (side(1) + side(-1)) / 2, radps: (side(1) - side(-1)) / widthM };
    },
  },
  'car-like': {
    wish({ between, pick }) {
      const mps = pick([1, 1, -1]) * between(0.3, 1.5);
      return { ...STILL, mps, radps: mps * pick([0, 1, 1]) * between(-1.5, 1.5) };
    },
    /** Its servo takes 0.3 s from lock to lock, and a stop centres it. */
    respond(now, to, rates) {
      const curvature = towards(now.curvature ?? 0, to.mps ? to.radps / to.mps : 0, (10 * STEP_MS) / 1000);
      const mps = motor(now.mps, to.mps, rates);
      return { ...STILL, mps, radps: mps * curvature, curvature };
    },
  },
  holonomic: {
    wish: ({ between, pick }) => ({
      mps: between(-1, 1),
      sidewaysMps: between(-1, 1),
      radps: pick([0, 1]) * between(-1.5, 1.5),
    }),
    respond(now, to, rates, { widthM, frontM, backM }) {
      const armM = Math.hypot(Math.max(frontM, backM), widthM / 2);
      const change =
        Math.hypot(to.mps - now.mps, to.sidewaysMps - now.sidewaysMps) +
        Math.abs(to.radps - now.radps) * armM * 0.5;
      const share = Math.min(1, (rates.brake * STEP_MS) / 1000 / change);
      return Object.fromEntries(
        Object.keys(STILL).map((axis) => [axis, now[axis] + (to[axis] - now[axis]) * share]),
      );
    },
  },
};

function roomOf({ between }) {
  const corners = [
    [1, 1],
    [1, -1],
    [-1, -1],
    [-1, 1],
  ].map(([x, y]) => ({ xM: x * between(1.5, 4), yM: y * between(1.5, 4) }));
  const posts = Array.from({ length: 10 }, () => ({
    xM: between(-3, 3),
    yM: between(-3, 3),
    radiusM: between(0.015, 0.2),
  }));
  return {
    walls: corners.map((from, index) => ({ from, to: corners[(index + 1) % 4] })),
    posts: posts.filter(({ xM, yM }) => Math.hypot(xM, yM) > 1),
  };
}

/** The least distance from the body to anything in the room. It is 0 or less at a collision. */
function clearanceM({ walls, posts }, { xM, yM, headingRad }, { frontM, backM, widthM }) {
  const [cos, sin] = [Math.cos(headingRad), Math.sin(headingRad)];
  let least = Infinity;
  for (const post of posts) {
    const [x, y] = [(post.xM - xM) * cos + (post.yM - yM) * sin, (post.yM - yM) * cos - (post.xM - xM) * sin];
    least = Math.min(
      least,
      Math.hypot(Math.max(0, x - frontM, -backM - x), Math.max(0, Math.abs(y) - widthM / 2)) - post.radiusM,
    );
  }
  for (const {
    from: { xM: ax, yM: ay },
    to: { xM: bx, yM: by },
  } of walls)
    for (const along of [frontM, -backM])
      for (const across of [widthM / 2, -widthM / 2]) {
        const [x, y] = [xM + along * cos - across * sin, yM + along * sin + across * cos];
        least = Math.min(least, ((x - ax) * (by - ay) - (y - ay) * (bx - ax)) / Math.hypot(bx - ax, by - ay));
      }
  return least;
}

/** Twenty seconds of a reckless operator, with scans that come late and sometimes not at all. */
function drive(kind, seed, limited = true) {
  const dice = diceOf(seed);
  const { between, pick } = dice;
  const room = roomOf(dice);
  const body = { frontM: between(0.15, 0.45), backM: between(0.1, 0.3), widthM: between(0.25, 0.5) };
  const mount = {
    xM: between(-0.05, 0.1),
    yM: between(-0.05, 0.05),
    turnedRad: between(-3, 3),
    upsideDown: pick([true, false]),
  };
  const rules = {
    body,
    marginM: between(0.15, 0.3),
    brakeMps2: between(0.5, 2),
    delayMs: pick([50, 150, 250]),
    creepMps: 0.15,
    maxAgeMs: 500,
  };
  const rates = { brake: rules.brakeMps2 * between(1, 1.5), gain: between(1, 4) };
  const [scanEveryMs, scanLateMs, delayMs] = [
    pick([50, 100, 200]),
    pick([0, 50, 200]),
    rules.delayMs * between(0.3, 1),
  ];
  const [scans, commands] = [[], []];
  let [pose, actual, obeyed, history, wish, seen] = [
    { xM: 0, yM: 0, headingRad: 0 },
    STILL,
    STILL,
    [],
    STILL,
  ];
  let [wishUntilMs, darkUntilMs, leastM, travelledM] = [0, 0, Infinity, 0];
  for (let nowMs = 0; nowMs < 20_000; nowMs += STEP_MS) {
    if (nowMs >= wishUntilMs) [wish, wishUntilMs] = [KINDS[kind].wish(dice), nowMs + between(100, 2500)];
    if (between(0, 1) < 0.001) darkUntilMs = nowMs + between(200, 1500);
    if (nowMs % scanEveryMs === 0 && nowMs >= darkUntilMs)
      scans.push({ ...surroundingsOf(scanOf(room, pose, mount), mount, body), atMs: nowMs });
    if (scans[0]?.atMs + scanLateMs <= nowMs) seen = scans.shift();
    if (nowMs % 50 === 0) {
      const { share } = limited
        ? limitFor(wish, { seen, history, overridden: false }, rules, nowMs)
        : { share: 1 };
      if (!(share >= 0 && share <= 1)) throw new Error(`seed ${seed} gave a share of ${share}`);
      const speeds = {
        mps: wish.mps * share,
        radps: wish.radps * share,
        sidewaysMps: wish.sidewaysMps * share,
      };
      history = withCommand(history, speeds, nowMs, rules);
      commands.push({ speeds, atMs: nowMs });
    }
    if (commands[0]?.atMs + delayMs <= nowMs) obeyed = commands.shift().speeds;
    actual = KINDS[kind].respond(actual, obeyed, rates, body);
    const [cos, sin, s] = [Math.cos(pose.headingRad), Math.sin(pose.headingRad), STEP_MS / 1000];
    pose = {
      xM: pose.xM + (actual.mps * cos - actual.sidewaysMps * sin) * s,
      yM: pose.yM + (actual.mps * sin + actual.sidewaysMps * cos) * s,
      headingRad: pose.headingRad + actual.radps * s,
    };
    travelledM += Math.hypot(actual.mps, actual.sidewaysMps) * s;
    leastM = Math.min(leastM, clearanceM(room, pose, body));
  }
  return { seed, leastM, travelledM };
}

describe.each(Object.keys(KINDS))('a %s vehicle', (kind) => {
  const seeds = Array.from({ length: ROOMS }, (_, index) => index + 1);

  it('hits nothing in random rooms, and still gets about', { timeout: 600_000 }, () => {
    const runs = seeds.map((seed) => drive(kind, seed));
    expect(runs.filter(({ leastM }) => leastM <= 0)).toEqual([]);
    expect(runs.reduce((sum, { travelledM }) => sum + travelledM, 0) / runs.length).toBeGreaterThan(4);
  });

  it('would crash in those rooms without the limit', () => {
    expect(
      seeds.slice(0, 5).filter((seed) => drive(kind, seed, false).leastM <= 0).length,
    ).toBeGreaterThanOrEqual(4);
  });
});
