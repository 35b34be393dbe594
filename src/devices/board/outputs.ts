/**
 * A board has two outputs, each -1 to 1: left and right, or for a steered vehicle, speed and steering.
 * This turns the operator's wish into outputs, those into the profile's numbers, and back.
 */
import { capped, round } from '../../base/range.js';
import { mix, outputsFor, type Skid, skidTravel } from '../skid-steer.js';
import type { Travel } from '../travel.js';
import type { Profile } from './profile.js';
import type { Values } from './templates.js';

export type Outputs = readonly [number, number];

export interface Wired extends Skid {
  readonly invert_speed: boolean;
  readonly invert_steering: boolean;
}

export const AT_REST: Outputs = [0, 0];
/** For the shape of a steered vehicle's track, where the profile has no scale. */
export const NOMINAL_RADIUS_M = 1;

const signOf = (inverted: boolean): number => (inverted ? -1 : 1);

/** The placeholders that its drive command takes. */
export function axesOf({ drive }: Profile): readonly [string, string] {
  return drive.some((source) => /\{(forward|turn)[}:]/.test(source))
    ? ['forward', 'turn']
    : ['left', 'right'];
}

/** An axis's value at rest, and how far from that it goes. A negative reach makes right positive. */
export function spanOf(profile: Profile, axis: string): [centre: number, reach: number] {
  const { centre = 0, max, turn_centre = centre, turn_max = max } = profile;
  return axis === 'turn' ? [turn_centre, turn_max] : [centre, max];
}

/** `limit` is the share of top speed allowed. It never narrows the steering. */
export function fromAxes(
  profile: Profile,
  wired: Wired,
  forward: number,
  turn: number,
  limit: number,
): Outputs {
  if (profile.steered)
    return [forward * limit * signOf(wired.invert_speed), turn * signOf(wired.invert_steering)];
  const [left, right] = mix(forward, turn, wired);
  return [left * limit, right * limit];
}

/** For a profile with a scale. A speed over the limit is scaled down with its curvature kept. */
export function fromVelocity(
  profile: Profile,
  wired: Wired,
  mps: number,
  radps: number,
  limit: number,
): Outputs {
  const { full_speed_mps: fullMps = 1, track_m: trackM = 0, turn_radius_m: radiusM = 0 } = profile;
  if (profile.steered) {
    const steering = Math.abs(mps) > 1e-3 ? capped((radps / mps) * radiusM, 1) : 0;
    return fromAxes(profile, wired, capped(mps / fullMps, limit), steering, 1);
  }
  return outputsFor(mps, radps, limit, { ...wired, full_speed_mps: fullMps, track_m: trackM });
}

export function limited({ steered }: Profile, [first, second]: Outputs, limit: number): Outputs {
  if (steered) return [capped(first, limit), second];
  const scale = Math.min(1, limit / Math.max(Math.abs(first), Math.abs(second), 1e-9));
  return [first * scale, second * scale];
}

/** The numbers to send, or null if they all come to rest. They are rounded towards rest, so none is over the limit. */
export function toValues(profile: Profile, outputs: Outputs): Values | null {
  const { max, dead_band: deadBand = 0, decimals = 0, steered } = profile;
  const lift = (share: number): number =>
    Math.abs(share) < 1e-3
      ? 0
      : Math.sign(share) * (deadBand / max) + capped(share, 1) * (1 - deadBand / max);
  const [first, second] = [lift(outputs[0]), steered ? capped(outputs[1], 1) : lift(outputs[1])];
  const axes = axesOf(profile);
  const shares =
    axes[0] === 'left' || steered ? [first, second] : [(first + second) / 2, (second - first) / 2];
  const entries = axes.map((axis, index): [string, number] => {
    const [centre, reach] = spanOf(profile, axis);
    const steps = Math.trunc(round(shares[index]! * reach * 10 ** decimals, 6));
    return [axis, round(centre + steps / 10 ** decimals, decimals)];
  });
  return entries.every(([axis, value]) => value === spanOf(profile, axis)[0])
    ? null
    : Object.fromEntries(entries);
}

/** Undoes `toValues`. An axis that is left out is at rest. */
export function fromValues(profile: Profile, values: Values): Outputs {
  const { max, dead_band: deadBand = 0, steered } = profile;
  const drop = (share: number): number =>
    (Math.sign(share) * Math.max(0, Math.abs(share) - deadBand / max)) / (1 - deadBand / max) + 0;
  const axes = axesOf(profile);
  const [first = 0, second = 0] = axes.map((axis) => {
    const [centre, reach] = spanOf(profile, axis);
    return ((values[axis] ?? centre) - centre) / reach + 0;
  });
  if (steered) return [drop(first), second];
  return axes[0] === 'left' ? [drop(first), drop(second)] : [drop(first - second), drop(first + second)];
}

/** The motion that two outputs make. They may be measured ones, as shares of the profile's full speed. */
export function travelOf(profile: Profile, wired: Wired, outputs: Outputs): Pick<Travel, 'mps' | 'radps'> {
  const { full_speed_mps: fullMps, track_m: trackM, turn_radius_m: radiusM = NOMINAL_RADIUS_M } = profile;
  if (!profile.steered)
    return skidTravel(outputs, { ...wired, full_speed_mps: fullMps, track_m: trackM }, '');
  const mps = outputs[0] * (fullMps ?? 1) * signOf(wired.invert_speed);
  const radps = (mps * outputs[1] * signOf(wired.invert_steering)) / radiusM;
  return { mps, radps };
}
