/** The demonstration's room, and a scanner in it. Vehicles start at the origin, facing along x. */
import type { Pose } from '../devices/travel.js';
import type { Mount, Point, Scan } from '../safety/scan.js';

export interface Room {
  readonly walls: readonly { readonly from: Point; readonly to: Point }[];
  readonly posts: readonly (Point & { readonly radiusM: number })[];
}

export const ROOM: Room = {
  walls: [
    { from: { xM: -1.5, yM: 1.2 }, to: { xM: 3.5, yM: 1.2 } },
    { from: { xM: 3.5, yM: 1.2 }, to: { xM: 3.5, yM: -2.3 } },
    { from: { xM: 3.5, yM: -2.3 }, to: { xM: -1.5, yM: -2.3 } },
    { from: { xM: -1.5, yM: -2.3 }, to: { xM: -1.5, yM: 1.2 } },
  ],
  posts: [
    { xM: 1.2, yM: 0.55, radiusM: 0.1 },
    { xM: 2, yM: -0.8, radiusM: 0.15 },
    { xM: 0.3, yM: -1.4, radiusM: 0.05 },
  ],
};

const RANGE_MAX_M = 8;

/** The distance along a ray to the first wall or post, or Infinity. */
export function rangeIn({ walls, posts }: Room, { xM, yM, headingRad }: Pose): number {
  const dx = Math.cos(headingRad);
  const dy = Math.sin(headingRad);
  let leastM = Infinity;
  for (const { from, to } of walls) {
    const across = dx * (to.yM - from.yM) - dy * (to.xM - from.xM);
    const rangeM = ((from.xM - xM) * (to.yM - from.yM) - (from.yM - yM) * (to.xM - from.xM)) / across;
    const share = ((from.xM - xM) * dy - (from.yM - yM) * dx) / across;
    if (rangeM > 0 && share >= 0 && share <= 1) leastM = Math.min(leastM, rangeM);
  }
  for (const post of posts) {
    const asideM = (post.xM - xM) * dy - (post.yM - yM) * dx;
    if (Math.abs(asideM) > post.radiusM) continue;
    const rangeM = (post.xM - xM) * dx + (post.yM - yM) * dy - Math.sqrt(post.radiusM ** 2 - asideM ** 2);
    if (rangeM > 0) leastM = Math.min(leastM, rangeM);
  }
  return leastM;
}

/** A whole turn of a scanner that is mounted so on a vehicle at `pose`. */
export function scanOf(room: Room, pose: Pose, mount: Mount, beams = 360): Scan {
  const [cos, sin] = [Math.cos(pose.headingRad), Math.sin(pose.headingRad)];
  const [xM, yM] = [pose.xM + mount.xM * cos - mount.yM * sin, pose.yM + mount.xM * sin + mount.yM * cos];
  const stepRad = (2 * Math.PI) / beams;
  const angleMinRad = stepRad / 2 - Math.PI;
  const rangesMm = new Uint16Array(beams).map((_, beam) => {
    const rad = (mount.upsideDown ? -1 : 1) * (angleMinRad + beam * stepRad);
    return (
      1000 *
      Math.min(RANGE_MAX_M, rangeIn(room, { xM, yM, headingRad: pose.headingRad + mount.turnedRad + rad }))
    );
  });
  return { angleMinRad, stepRad, rangeMaxM: RANGE_MAX_M, rangesMm };
}
