/** Works out from a vehicle's commands how it is still rolling, and where it has got to since a scan. Pure. */
import type { Body, Point } from './scan.js';
import type { Speeds } from './supervisor-types.js';
import { fastestMps, scaled, type Twist } from './sweep.js';

export const STILL: Twist = { mps: 0, radps: 0, sidewaysMps: 0 };
const STEP_MS = 20;
/** Longer than the oldest scan that may be used, with the longest delay. */
const KEPT_MS = 6000;

export interface Braking {
  readonly body: Body;
  readonly brakeMps2: number;
}

/** A command, and how the vehicle was rolling when it took over. A list of them is oldest first. */
export interface Commanded {
  readonly atMs: number;
  readonly speeds: Twist;
  readonly rolling: Twist;
}

export interface Shift extends Point {
  readonly headingRad: number;
}

function byAxis(value: (name: keyof Speeds) => number): Twist {
  return { mps: value('mps'), radps: value('radps'), sidewaysMps: value('sidewaysMps') };
}

export function blend(from: Twist, to: Twist, share: number): Twist {
  return byAxis((name) => from[name] + (to[name] - from[name]) * share);
}

/** The worst case: it gains speed at once, and loses it no faster than its brakes are said to allow. */
export function rollingAt(history: readonly Commanded[], atMs: number, braking: Braking): Twist {
  const last = history.findLast((command) => command.atMs <= atMs);
  if (!last) return STILL;
  const { speeds, rolling } = last;
  const gains = (name: keyof Speeds): boolean =>
    speeds[name] * rolling[name] >= 0 && Math.abs(speeds[name]) >= Math.abs(rolling[name]);
  const from = byAxis((name) => (gains(name) ? speeds : rolling)[name]);
  const toLoseMps = fastestMps(
    byAxis((name) => from[name] - speeds[name]),
    braking.body,
  );
  const lostMps = (braking.brakeMps2 * (atMs - last.atMs)) / 1000;
  return lostMps >= toLoseMps ? speeds : blend(from, speeds, lostMps / toLoseMps);
}

export function withCommand(
  history: readonly Commanded[],
  speeds: Speeds,
  atMs: number,
  braking: Braking,
): Commanded[] {
  const oldest = history.findLastIndex((command) => command.atMs < atMs - KEPT_MS);
  const command = { atMs, speeds: scaled(speeds, 1), rolling: rollingAt(history, atMs, braking) };
  return [...history.slice(Math.max(0, oldest)), command];
}

/** How far the commands between two times take the vehicle. */
export function shiftBetween(
  history: readonly Commanded[],
  fromMs: number,
  toMs: number,
  braking: Braking,
): Shift {
  let [xM, yM, headingRad] = [0, 0, 0];
  for (let atMs = fromMs; atMs < toMs; atMs += STEP_MS) {
    const stepMs = Math.min(STEP_MS, toMs - atMs);
    const step = scaled(rollingAt(history, atMs + stepMs / 2, braking), stepMs / 1000);
    const midwayRad = headingRad + step.radps / 2;
    xM += step.mps * Math.cos(midwayRad) - step.sidewaysMps * Math.sin(midwayRad);
    yM += step.mps * Math.sin(midwayRad) + step.sidewaysMps * Math.cos(midwayRad);
    headingRad += step.radps;
  }
  return { xM, yM, headingRad };
}

/** The points as the vehicle sees them after that shift. */
export function seenAfter(points: readonly Point[], { xM, yM, headingRad }: Shift): Point[] {
  const [cos, sin] = [Math.cos(headingRad), Math.sin(headingRad)];
  return points.map((point) => ({
    xM: (point.xM - xM) * cos + (point.yM - yM) * sin,
    yM: (point.yM - yM) * cos - (point.xM - xM) * sin,
  }));
}
