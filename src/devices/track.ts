/** Where a vehicle has been, as far as its travel shows. The controller keeps one for each vehicle. */
import { advance, isMoving, ORIGIN, type Pose, type Travel, type Trip } from './travel.js';

const TRAIL_STEP_M = 0.1;
export const KEPT_TRAIL_POINTS = 600;
/** State comes at least every second, so nothing is known of the motion in a longer gap. */
export const LONGEST_STEP_MS = 1500;

export type Point = Pick<Pose, 'xM' | 'yM'>;

export interface Track {
  readonly pose: Pose;
  /** The way to `pose`, oldest first. */
  readonly trail: readonly Point[];
}

export const NO_TRACK: Track = { pose: ORIGIN, trail: [ORIGIN] };

export const NO_TRIP: Trip = { distanceM: 0, measured: false, toScale: false };

export function movedTo({ trail }: Track, pose: Pose): Track {
  const last = trail.at(-1) ?? ORIGIN;
  const far = Math.hypot(pose.xM - last.xM, pose.yM - last.yM) >= TRAIL_STEP_M;
  return { pose, trail: far ? [...trail, pose].slice(-KEPT_TRAIL_POINTS) : trail };
}

export function travelled(track: Track, travel: Travel | undefined, elapsedMs: number): Track {
  if (!isMoving(travel) || !(elapsedMs > 0 && elapsedMs <= LONGEST_STEP_MS)) return track;
  const pose = advance(track.pose, travel, elapsedMs);
  return Number.isFinite(pose.xM + pose.yM) ? movedTo(track, pose) : track;
}

/** Until a vehicle has moved, its trip takes the labels that its first step would have. */
export function tripAfter(trip: Trip, travel: Travel | undefined, elapsedMs: number): Trip {
  if (!travel) return trip;
  const counts = isMoving(travel) && elapsedMs > 0 && elapsedMs <= LONGEST_STEP_MS;
  const stepM = counts ? (Math.hypot(travel.mps, travel.sidewaysMps ?? 0) * elapsedMs) / 1000 : 0;
  const { measured = false, toScale } = travel;
  if (!Number.isFinite(stepM)) return trip;
  if (trip.distanceM === 0) return { distanceM: stepM, measured, toScale };
  if (stepM === 0) return trip;
  return {
    distanceM: trip.distanceM + stepM,
    measured: trip.measured && measured,
    toScale: trip.toScale && toScale,
  };
}
