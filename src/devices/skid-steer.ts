import type { Drive, Speeds } from '../safety/supervisor.js';
import type { Travel } from './travel.js';

export interface Skid {
  readonly turn_share: number;
  readonly invert_left: boolean;
  readonly invert_right: boolean;
  readonly swap_sides: boolean;
}

/** Each is 0 while it is not known. */
export interface Scale {
  /** The speed over the ground with both outputs at their greatest. */
  readonly full_speed_mps: number;
  /** The distance between the sides, as it acts in a turn. Wheels that slip make it wider than the vehicle. */
  readonly track_m: number;
}

/** Each is -1 to 1. */
export type Outputs = [left: number, right: number];

/** The outputs that run each side at that share of full speed, forwards positive. */
function wired(leftSide: number, rightSide: number, skid: Skid): Outputs {
  const left = leftSide * (skid.invert_left ? -1 : 1);
  const right = rightSide * (skid.invert_right ? -1 : 1);
  return skid.swap_sides ? [right, left] : [left, right];
}

/**
 * Mixes forward and turn (left positive) into left and right outputs, each -1 to 1. Turn alone spins
 * on the spot; with forward or back, the side turned towards runs slower, as on a car.
 */
export function mix(forward: number, turn: number, skid: Skid): Outputs {
  const size = Math.max(Math.abs(forward), Math.abs(turn));
  if (size === 0) return [0, 0];
  const moving = Math.abs(forward) / size;
  const difference = turn * (1 - moving + moving * skid.turn_share * Math.sign(forward));
  const scale = size / Math.max(size, Math.abs(forward) + Math.abs(difference));
  return wired((forward - difference) * scale, (forward + difference) * scale, skid);
}

/** The forward and turn that `mix` makes into one side running forwards at `share`, and the other at rest. */
export function oneSide(
  side: 'left' | 'right',
  share: number,
  skid: Skid,
): { forward: number; turn: number } {
  return { forward: share / (2 - skid.turn_share), turn: side === 'right' ? share : -share };
}

/** Whether speeds in metres are known. The ledger of an earlier release has neither setting. */
export function hasScale({ full_speed_mps, track_m }: Partial<Scale>): boolean {
  return !!full_speed_mps && !!track_m;
}

/**
 * The outputs that give a velocity, left positive, taking speed as proportional to output. If either would be over
 * `most`, both are scaled down, which keeps the curvature.
 */
export function outputsFor(mps: number, radps: number, most: number, skid: Skid & Scale): Outputs {
  const differenceMps = (radps * skid.track_m) / 2;
  const fullMps = Math.max(skid.full_speed_mps, (Math.abs(mps) + Math.abs(differenceMps)) / most);
  return most > 0 ? wired((mps - differenceMps) / fullMps, (mps + differenceMps) / fullMps, skid) : [0, 0];
}

/** Without a scale, the track is drawn as for a vehicle of this speed and size. */
const NOMINAL: Scale = { full_speed_mps: 1, track_m: 0.8 };

export function scaleOrNominal(scale: Partial<Scale>): Scale {
  return hasScale(scale) ? (scale as Scale) : NOMINAL;
}

/** Undoes the wiring of two outputs, each -1 to 1, and gives the motion that they make. */
export function skidTravel(outputs: Readonly<Outputs>, skid: Skid & Partial<Scale>, from: string): Travel {
  const { full_speed_mps, track_m } = scaleOrNominal(skid);
  const left = outputs[skid.swap_sides ? 1 : 0] * (skid.invert_left ? -1 : 1) * full_speed_mps;
  const right = outputs[skid.swap_sides ? 0 : 1] * (skid.invert_right ? -1 : 1) * full_speed_mps;
  return { mps: (left + right) / 2, radps: (right - left) / track_m, from, toScale: hasScale(skid) };
}

/** What driving commands on a vehicle with a scale, whose outputs may be at most `most`. */
export function skidSpeeds(motion: Drive | Speeds, most: number, skid: Skid & Scale): Speeds {
  const [left, right] =
    'mps' in motion
      ? outputsFor(motion.mps, motion.radps, most, skid)
      : mix(motion.forward, motion.turn, skid);
  const share = 'mps' in motion ? 1 : most;
  const { mps, radps } = skidTravel([left * share, right * share], skid, '');
  return { mps, radps };
}
