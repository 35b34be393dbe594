/** How far a body can follow an arc before it touches something. Pure. */
import { type Body, cornersOf, gapTo, type Point } from './scan.js';
import type { Speeds } from './supervisor-types.js';

/** An arc with a larger radius than this is taken as straight. */
const STRAIGHT_M = 10_000;
const FULL_TURN = 2 * Math.PI;

/** Speeds with every axis given. */
export type Twist = Readonly<Record<keyof Speeds, number>>;

interface Box {
  readonly frontM: number;
  readonly backM: number;
  readonly sideM: number;
}

/** The speed of the body's fastest corner. Distances along an arc are those that this corner covers. */
export function fastestMps({ mps, radps, sidewaysMps }: Twist, body: Body): number {
  return Math.max(
    ...cornersOf(body).map(({ xM, yM }) => Math.hypot(mps - radps * yM, sidewaysMps + radps * xM)),
  );
}

export function scaled({ mps, radps, sidewaysMps = 0 }: Speeds, share: number): Twist {
  return { mps: mps * share, radps: radps * share, sidewaysMps: sidewaysMps * share };
}

/** When a coordinate that falls at `rate` is between `low` and `high`. */
function between(value: number, rate: number, low: number, high: number): [fromS: number, toS: number] {
  if (rate === 0) return value >= low && value <= high ? [-Infinity, Infinity] : [Infinity, -Infinity];
  const [first, second] = [(value - high) / rate, (value - low) / rate];
  return rate > 0 ? [first, second] : [second, first];
}

function secondsOnLine({ xM, yM }: Point, { mps, sidewaysMps }: Twist, box: Box): number {
  const along = between(xM, mps, -box.backM, box.frontM);
  const across = between(yM, sidewaysMps, -box.sideM, box.sideM);
  const entersS = Math.max(along[0], across[0]);
  return entersS >= 0 && entersS <= Math.min(along[1], across[1]) ? entersS : Infinity;
}

/** Seen from the body, the point circles the centre of the turn. It touches where that circle crosses an edge. */
function secondsOnArc({ xM, yM }: Point, { mps, radps, sidewaysMps }: Twist, box: Box): number {
  const [centreX, centreY] = [-sidewaysMps / radps, mps / radps];
  const [x, y] = [xM - centreX, yM - centreY];
  const [front, back] = [box.frontM - centreX, -box.backM - centreX];
  const [left, right] = [box.sideM - centreY, -box.sideM - centreY];
  let leastRad = Infinity;
  const cross = (toX: number, toY: number): void => {
    if (!(toX >= back && toX <= front && toY >= right && toY <= left)) return;
    const rad = -Math.sign(radps) * Math.atan2(x * toY - y * toX, x * toX + y * toY);
    leastRad = Math.min(leastRad, rad < 0 ? rad + FULL_TURN : rad);
  };
  // The root is NaN for an edge that the circle does not reach.
  const other = (known: number): number => Math.sqrt(x * x + y * y - known * known);
  for (const sign of [1, -1]) {
    cross(front, sign * other(front));
    cross(back, sign * other(back));
    cross(sign * other(left), left);
    cross(sign * other(right), right);
  }
  return leastRad / Math.abs(radps);
}

/** A quick test that most points fail: whether one lies in the band that the body sweeps, however far it goes. */
function bandOf(arc: Twist, isStraight: boolean, body: Body, padM: number): (point: Point) => boolean {
  const { mps, radps, sidewaysMps } = arc;
  const corners = cornersOf(body);
  const centre = { xM: -sidewaysMps / radps, yM: mps / radps };
  const speedMps = Math.hypot(mps, sidewaysMps);
  const acrossM = isStraight
    ? ({ xM, yM }: Point): number => (yM * mps - xM * sidewaysMps) / speedMps
    : ({ xM, yM }: Point): number => Math.sqrt((xM - centre.xM) ** 2 + (yM - centre.yM) ** 2);
  const fromM = (isStraight ? Math.min(...corners.map(acrossM)) : gapTo(centre, body)) - 1.5 * padM;
  const toM = Math.max(...corners.map(acrossM)) + 1.5 * padM;
  return (point) => {
    const atM = acrossM(point);
    return atM >= fromM && atM <= toM;
  };
}

/**
 * The distance along the arc to the first point that comes within `padM` of the body, or Infinity. A point that
 * is nearly that close already gets half its present gap as its pad, so that moving away from it is free.
 */
export function freeDistanceM(points: readonly Point[], arc: Twist, body: Body, padM: number): number {
  const isStraight = Math.abs(arc.radps) * STRAIGHT_M < Math.hypot(arc.mps, arc.sidewaysMps);
  const secondsTo = isStraight ? secondsOnLine : secondsOnArc;
  let leastS = Infinity;
  for (const point of points.filter(bandOf(arc, isStraight, body, padM))) {
    const gapM = Math.max(
      point.xM - body.frontM,
      -body.backM - point.xM,
      Math.abs(point.yM) - body.widthM / 2,
    );
    if (gapM <= 0) continue;
    const pad = Math.min(padM, gapM / 2);
    const box = { frontM: body.frontM + pad, backM: body.backM + pad, sideM: body.widthM / 2 + pad };
    leastS = Math.min(leastS, secondsTo(point, arc, box));
  }
  return leastS * fastestMps(arc, body);
}
