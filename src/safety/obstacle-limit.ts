/** Limits a speed so that the vehicle can stop short of what its scan shows. Pure: time is a parameter. */
import { blend, type Braking, type Commanded, rollingAt, seenAfter, shiftBetween } from './momentum.js';
import { degreeOf, gapTo, type Point, type Surroundings } from './scan.js';
import type { Speeds } from './supervisor-types.js';
import { fastestMps, freeDistanceM, scaled, type Twist } from './sweep.js';

/** The limit must be worked out again at least this often while anything moves. */
export const REVIEW_MS = 100;
/** The last of an approach would take for ever, so a speed that is limited to less than this is 0. */
const LEAST_MPS = 0.02;
/** The share of the margin that is kept all round. The rest is kept only along the path. */
const PAD_SHARE = 1 / 3;
/** A stop centres a car's steering, and stops the inner wheels of others first. These are shares of the curvature. */
const CURVES_IN_A_STOP = [0, 0.5, 1, 1.5];
/** A scanner that looks along this many of 360 degrees sees all round. */
const ALL_ROUND = 340;
/** How far outside the scanner's shortest range an obstacle is kept. */
const IN_SIGHT_M = 0.05;

export interface Rules extends Braking {
  readonly marginM: number;
  readonly creepMps: number;
  readonly maxAgeMs: number;
  /** From a command to the wheels. */
  readonly delayMs: number;
}

export interface Seen extends Surroundings {
  /** When the scan was taken, which may be long before it arrived. */
  readonly atMs: number;
}

export interface Knowledge {
  readonly seen: Seen | undefined;
  readonly history: readonly Commanded[];
  readonly overridden: boolean;
}

export type ScanFault = 'no-scan' | 'old-scan' | 'no-beams';
export type Reason = ScanFault | 'obstacle' | 'blind' | 'range' | 'override';

export interface Limit {
  /** What every speed is multiplied by, from 0 to 1, so that the arc stays the same. */
  readonly share: number;
  /** Set when the share is under 1. */
  readonly why?: Reason;
  /** For an obstacle, the way to it along the arc. */
  readonly distanceM?: number;
}

export function faultOf(seen: Seen | undefined, maxAgeMs: number, nowMs: number): ScanFault | undefined {
  if (!seen) return 'no-scan';
  if (!(nowMs - seen.atMs < maxAgeMs)) return 'old-scan';
  return seen.valid ? undefined : 'no-beams';
}

export function limitFor(speeds: Speeds, knowledge: Knowledge, rules: Rules, nowMs: number): Limit {
  const wanted = scaled(speeds, 1);
  const wantedMps = fastestMps(wanted, rules.body);
  if (wantedMps === 0) return { share: 1 };
  const { seen, history, overridden } = knowledge;
  const fault = faultOf(seen, rules.maxAgeMs, nowMs);
  let caps: Cap[];
  if (overridden) caps = [{ why: 'override', mps: rules.creepMps }];
  else if (fault) caps = [{ why: fault, mps: 0 }];
  else caps = capsFor(wanted, seen!, history, keepingInSight(rules, seen!), nowMs);
  const { mps, ...reason } = caps.reduce((least, cap) => (cap.mps < least.mps ? cap : least));
  if (mps >= wantedMps) return { share: 1 };
  // A speed that is no number gives 0 too.
  return { share: mps / wantedMps > 0 && mps >= LEAST_MPS ? mps / wantedMps : 0, ...reason };
}

/** A thing that came within the scanner's shortest range would vanish, so the margin is wider than that. */
function keepingInSight(rules: Rules, { tooCloseM }: Seen): Rules {
  return tooCloseM > 0 ? { ...rules, marginM: Math.max(rules.marginM, tooCloseM + IN_SIGHT_M) } : rules;
}

interface Cap extends Omit<Limit, 'share'> {
  /** The most that the fastest corner may do. */
  readonly mps: number;
}

function capsFor(
  wanted: Twist,
  seen: Seen,
  history: readonly Commanded[],
  rules: Rules,
  nowMs: number,
): Cap[] {
  const { body, marginM, creepMps, brakeMps2, delayMs } = rules;
  const padM = marginM * PAD_SHARE;
  const lagMs = nowMs - seen.atMs + delayMs + REVIEW_MS;
  const rolling = rollingAt(history, nowMs, rules);
  const shift = shiftBetween(history, seen.atMs - delayMs, nowMs, rules);

  const topMps = Math.max(fastestMps(wanted, body), fastestMps(rolling, body));
  const pathM = stoppingM(topMps, lagMs, brakeMps2) + marginM;
  const shiftM = fastestMps({ mps: shift.xM, sidewaysMps: shift.yM, radps: shift.headingRad }, body);
  const near = seen.points.filter((point) => gapTo(point, body) <= pathM + shiftM + marginM);
  const moved = seenAfter(near, shift);

  const obstacle = (points: readonly Point[], waitMs: number): number =>
    speedToStopIn(freeDistanceM(points, wanted, body, padM) + padM - marginM, waitMs, brakeMps2);
  // The vehicle may not have moved as it was told, so the scan is also judged as it was taken.
  const onPathMps = Math.min(obstacle(near, lagMs), obstacle(moved, REVIEW_MS));
  const distanceM = freeDistanceM(near, wanted, body, 0);
  const brakingM = stoppingM(topMps, 2 * REVIEW_MS, brakeMps2) + marginM;
  const close = moved.filter((point) => gapTo(point, body) <= brakingM);
  const offPathMps = mustBrakeFirst(close, rolling, wanted, rules)
    ? 0
    : speedToStopIn(freeToStopM(close, wanted, rules), 2 * REVIEW_MS, brakeMps2);
  return [
    { why: 'obstacle', mps: onPathMps, ...(distanceM < Infinity && { distanceM }) },
    { why: 'obstacle', mps: offPathMps },
    { why: 'blind', mps: looksAlong(wanted, pathM, seen, rules) ? Infinity : creepMps },
    { why: 'range', mps: Math.max(creepMps, speedToStopIn(seen.reachM - marginM, lagMs, brakeMps2)) },
  ];
}

function stoppingM(mps: number, waitMs: number, brakeMps2: number): number {
  return (mps * waitMs) / 1000 + (mps * mps) / (2 * brakeMps2);
}

/** The inverse of `stoppingM`. */
function speedToStopIn(distanceM: number, waitMs: number, brakeMps2: number): number {
  const waitMps = (brakeMps2 * waitMs) / 1000;
  return Math.sqrt(waitMps * waitMps + 2 * brakeMps2 * Math.max(0, distanceM)) - waitMps;
}

/** The way that is free if the vehicle is stopped on this arc, whatever that does to its steering. */
function freeToStopM(points: readonly Point[], arc: Twist, { body, marginM }: Rules): number {
  const curves = arc.mps === 0 || arc.radps === 0 ? [1] : CURVES_IN_A_STOP;
  const free = (curve: number): number =>
    freeDistanceM(points, { ...arc, radps: arc.radps * curve }, body, marginM * PAD_SHARE);
  return Math.min(...curves.map(free));
}

/**
 * A vehicle takes its speed with it into a new arc, however slow the command. If that could carry it into
 * something, it first brakes as it is. A command to go straight back the way it came is braking too.
 */
function mustBrakeFirst(points: readonly Point[], rolling: Twist, wanted: Twist, rules: Rules): boolean {
  const { body, marginM, brakeMps2 } = rules;
  const [rollingMps, wantedMps] = [fastestMps(rolling, body), fastestMps(wanted, body)];
  if (rollingMps < LEAST_MPS) return false;
  const ahead = scaled(wanted, rollingMps / wantedMps);
  const between = blend(rolling, ahead, 0.5);
  if (fastestMps(between, body) < rollingMps / 50) return false;

  const sideMps = ({ mps, radps }: Twist, side: number): number => mps + (side * radps * body.widthM) / 2;
  // While a side changes direction, the vehicle may slew any way.
  if ([1, -1].some((side) => sideMps(rolling, side) * sideMps(wanted, side) < 0)) {
    const slewM = stoppingM(Math.max(rollingMps, wantedMps), 0, brakeMps2) + marginM;
    return points.some((point) => gapTo(point, body) < slewM);
  }
  const neededM = stoppingM(rollingMps, 0, brakeMps2);
  return [rolling, between, ahead].some((arc) => freeToStopM(points, arc, rules) < neededM);
}

/** A turn within the body's own width swings its corners all round. Any other arc needs a view from end to end. */
function looksAlong(wanted: Twist, pathM: number, { looked }: Seen, { body }: Rules): boolean {
  const { mps, radps, sidewaysMps } = wanted;
  if (Math.hypot(mps, sidewaysMps) <= (Math.abs(radps) * body.widthM) / 2)
    return looked.reduce((sum, degree) => sum + degree) >= ALL_ROUND;
  const startRad = Math.atan2(sidewaysMps, mps);
  // The chord of an arc points half as far round as the arc turns.
  const chordRad =
    Math.sign(radps) * Math.min(Math.PI / 2, (Math.abs(radps) * pathM) / fastestMps(wanted, body) / 2);
  return [startRad - 0.01, startRad + 0.01, startRad + chordRad].every((rad) => looked[degreeOf(rad)] === 1);
}
