/** Turns a wish into the velocity that this kind of base is sent, within its limits. Pure. */
import { capped, round } from '../../base/range.js';
import { STILL, type Velocity } from './messages.js';
import type { Settings } from './schema.js';

export type Limits = Pick<
  Settings,
  'max_speed_mps' | 'max_turn_radps' | 'max_sideways_mps' | 'wheelbase_m' | 'max_steering_rad'
>;

export const NOT_HOLONOMIC = 'it moves sideways only if max_sideways_mps is set';

const tidy = (value: number): number => round(value, 4) + 0;

/** Without a wheelbase, a car's rate of turn is not known, and is given as 0. */
function steered(mps: number, steeringRad: number, { wheelbase_m }: Limits): Velocity {
  const radps = wheelbase_m > 0 ? (mps * Math.tan(steeringRad)) / wheelbase_m : 0;
  return { ...STILL, mps: tidy(mps), radps: tidy(radps), steeringRad: tidy(steeringRad) };
}

/** Each axis is -1 to 1, and `limit` is the share of top speed allowed. */
export function byShares(
  { forward, turn, sideways }: Record<'forward' | 'turn' | 'sideways', number>,
  limit: number,
  limits: Limits,
  isCar: boolean,
): Velocity {
  const mps = forward * limit * limits.max_speed_mps;
  if (isCar) return steered(mps, turn * limits.max_steering_rad, limits);
  // In reverse the turn is mirrored, so that it steers as a car does and as the other vehicles do.
  const radps = turn * limit * limits.max_turn_radps * (forward < 0 ? -1 : 1);
  return bySpeeds(
    { mps, radps, sidewaysMps: sideways * limit * limits.max_sideways_mps },
    limit,
    limits,
    false,
  );
}

/** Speeds over the limit are scaled down together, which keeps the path. A car cannot turn on the spot. */
export function bySpeeds(
  { mps, radps, sidewaysMps }: Omit<Velocity, 'steeringRad'>,
  limit: number,
  limits: Limits,
  isCar: boolean,
): Velocity {
  const sideways = limits.max_sideways_mps > 0 && !isCar ? sidewaysMps : 0;
  const share = Math.max(
    Math.hypot(mps / limits.max_speed_mps, sideways && sideways / limits.max_sideways_mps),
    Math.abs(radps) / limits.max_turn_radps,
  );
  const scale = share > limit ? limit / share : 1;
  if (!isCar)
    return {
      ...STILL,
      mps: tidy(mps * scale),
      radps: tidy(radps * scale),
      sidewaysMps: tidy(sideways * scale),
    };
  if (mps === 0 || (radps !== 0 && limits.wheelbase_m === 0)) return STILL;
  const steeringRad = capped(Math.atan((limits.wheelbase_m * radps) / mps), limits.max_steering_rad);
  return steered(mps * scale, steeringRad, limits);
}

export type Inversions = Pick<Settings, 'invert_speed' | 'invert_steering' | 'invert_sideways'>;

/**
 * Turns the operator's directions into the base's own, or back. A car that is sent the opposite speed also turns
 * the opposite way.
 */
export function inverted(velocity: Velocity, inversions: Inversions, isCar: boolean): Velocity {
  const speed = inversions.invert_speed ? -1 : 1;
  const steering = inversions.invert_steering ? -1 : 1;
  return {
    mps: velocity.mps * speed + 0,
    radps: velocity.radps * steering * (isCar ? speed : 1) + 0,
    sidewaysMps: velocity.sidewaysMps * (inversions.invert_sideways ? -1 : 1) + 0,
    steeringRad: velocity.steeringRad * steering + 0,
  };
}

/** Why this base cannot do that, if it cannot. */
export function whyNot(
  { turns, sideways }: { turns: boolean; sideways: boolean },
  limits: Limits,
  isCar: boolean,
): string | undefined {
  if (sideways && isCar) return 'a car-like base cannot move sideways';
  if (sideways && !(limits.max_sideways_mps > 0)) return NOT_HOLONOMIC;
  if (turns && isCar && !(limits.wheelbase_m > 0))
    return 'a rate of turn needs wheelbase_m on a car-like base; set it, or use forward and turn';
  return undefined;
}
