/** How a vehicle moves over the ground, and where that has taken it. Always an estimate. */

export interface Travel {
  readonly mps: number;
  /** Left positive. */
  readonly radps: number;
  /** Left positive. Only a holonomic vehicle has it. */
  readonly sidewaysMps?: number;
  /** What the estimate is made from, in a few words. */
  readonly from: string;
  /** False where no real speed is known, so that the shape holds and the distances do not. */
  readonly toScale: boolean;
  /** The vehicle itself reports the speed. */
  readonly measured?: boolean;
}

/** How far a vehicle has gone since its controller started, forwards or back. */
export interface Trip {
  readonly distanceM: number;
  /** All of it comes from speeds that the vehicle reported. Otherwise it is estimated from commands. */
  readonly measured: boolean;
  /** False where no real speed is known, and full speed is taken as 1 m/s. */
  readonly toScale: boolean;
}

/** From the start of the run: x is ahead, y to the left, and the heading turns left. */
export interface Pose {
  readonly xM: number;
  readonly yM: number;
  readonly headingRad: number;
}

/** A vehicle may roll on this long after its stop has arrived. */
export const COAST_MS = 2000;

export const ORIGIN: Pose = { xM: 0, yM: 0, headingRad: 0 };

export function isMoving(travel: Travel | undefined): travel is Travel {
  if (!travel) return false;
  return Math.hypot(travel.mps, travel.sidewaysMps ?? 0) >= 0.01 || Math.abs(travel.radps) >= 0.02;
}

export function advance(pose: Pose, { mps, radps, sidewaysMps = 0 }: Travel, elapsedMs: number): Pose {
  const [distanceM, turnRad] = [(mps * elapsedMs) / 1000, (radps * elapsedMs) / 1000];
  const leftM = (sidewaysMps * elapsedMs) / 1000;
  const midwayRad = pose.headingRad + turnRad / 2;
  return {
    xM: pose.xM + distanceM * Math.cos(midwayRad) - leftM * Math.sin(midwayRad),
    yM: pose.yM + distanceM * Math.sin(midwayRad) + leftM * Math.cos(midwayRad),
    headingRad: pose.headingRad + turnRad,
  };
}
