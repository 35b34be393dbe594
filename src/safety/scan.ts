/** What a scan shows around a vehicle's body. Pure. */

/** One sweep of a scanner, in its own frame. Angles are 0 ahead and left positive. */
export interface Scan {
  /** The middle of the first beam. */
  readonly angleMinRad: number;
  /** From each beam to the next, which is also a beam's width. */
  readonly stepRad: number;
  /** It cannot see what is nearer than this. */
  readonly rangeMinM?: number | undefined;
  readonly rangeMaxM: number;
  /** 0 is a beam with no reading. One at or over the maximum saw nothing in range. */
  readonly rangesMm: Uint16Array;
}

/** From the point that the vehicle turns about: x is ahead, and y to the left. */
export interface Point {
  readonly xM: number;
  readonly yM: number;
}

/** A rectangle around the point that the vehicle turns about. */
export interface Body {
  readonly frontM: number;
  readonly backM: number;
  readonly widthM: number;
}

/** Where the scanner sits on the body. */
export interface Mount extends Point {
  readonly turnedRad: number;
  readonly upsideDown: boolean;
}

export interface Surroundings {
  readonly points: readonly Point[];
  /** For each degree, from ahead round to the left: 1 where the scanner looks. */
  readonly looked: Uint8Array;
  /** Some beam has a reading of something other than the vehicle itself. */
  readonly valid: boolean;
  /** How far beyond the body the scanner reaches, in its worst direction. */
  readonly reachM: number;
  /** How far from the body a thing may be and still be too close for the scanner, in its worst direction. */
  readonly tooCloseM: number;
}

const DEGREE = Math.PI / 180;

/** Which of a circle's 360 degrees a bearing lies in. */
export function degreeOf(bearingRad: number): number {
  const degree = Math.floor(bearingRad / DEGREE);
  return degree - 360 * Math.floor(degree / 360);
}

/** The distance from the body's outline, or 0 for a point within it. */
export function gapTo({ xM, yM }: Point, { frontM, backM, widthM }: Body): number {
  const alongM = Math.max(0, xM - frontM, -backM - xM);
  const acrossM = Math.max(0, Math.abs(yM) - widthM / 2);
  return Math.sqrt(alongM * alongM + acrossM * acrossM);
}

export function cornersOf({ frontM, backM, widthM }: Body): Point[] {
  return [
    { xM: frontM, yM: widthM / 2 },
    { xM: frontM, yM: -widthM / 2 },
    { xM: -backM, yM: -widthM / 2 },
    { xM: -backM, yM: widthM / 2 },
  ];
}

/**
 * A wide beam's echo may come from anywhere across it, so it gives a point for each degree. An echo from
 * within the body is a part of the vehicle, such as a mast, and hides what lies beyond.
 */
export function surroundingsOf(scan: Scan, mount: Mount, body: Body): Surroundings {
  const { angleMinRad, stepRad, rangeMaxM, rangesMm } = scan;
  const widthRad = Math.abs(stepRad);
  const gaps = widthRad < 2 * DEGREE ? 0 : Math.ceil(widthRad / DEGREE);
  const maxMm = Math.floor(rangeMaxM * 1000);
  const points: Point[] = [];
  const looked = new Uint8Array(360);
  let valid = false;
  for (let beam = 0; beam < rangesMm.length; beam++) {
    const mm = rangesMm[beam]!;
    const middleRad = mount.turnedRad + (mount.upsideDown ? -1 : 1) * (angleMinRad + beam * stepRad);
    const fromRad = middleRad - widthRad / 2;
    const before = points.length;
    const echoed = mm > 0 && mm < maxMm;
    for (let step = 0; echoed && step <= gaps; step++) {
      const rad = gaps === 0 ? middleRad : fromRad + (widthRad * step) / gaps;
      const point = {
        xM: mount.xM + (mm / 1000) * Math.cos(rad),
        yM: mount.yM + (mm / 1000) * Math.sin(rad),
      };
      if (gapTo(point, body) > 0) points.push(point);
    }
    if (echoed && points.length === before) continue;
    valid ||= mm > 0;
    for (let rad = fromRad; rad < fromRad + widthRad; rad += DEGREE) looked[degreeOf(rad)] = 1;
    looked[degreeOf(fromRad + widthRad * 0.999)] = 1;
  }
  const toCorners = cornersOf(body).map(({ xM, yM }) => Math.hypot(xM - mount.xM, yM - mount.yM));
  const reachM = rangeMaxM - Math.max(...toCorners);
  return { points, looked, valid, reachM, tooCloseM: tooCloseM(scan, looked, mount, body) };
}

function tooCloseM({ rangeMinM = 0 }: Scan, looked: Uint8Array, mount: Mount, body: Body): number {
  const gapAt = (rad: number): number =>
    gapTo({ xM: mount.xM + rangeMinM * Math.cos(rad), yM: mount.yM + rangeMinM * Math.sin(rad) }, body);
  if (rangeMinM === 0) return 0;
  return looked.reduce((most, looks, degree) => (looks ? Math.max(most, gapAt(degree * DEGREE)) : most), 0);
}
