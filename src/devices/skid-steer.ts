import type { Travel } from './travel.js';

export interface Skid {
  readonly turn_share: number;
  readonly invert_left: boolean;
  readonly invert_right: boolean;
  readonly swap_sides: boolean;
}

/**
 * Mixes forward and turn (left positive) into left and right outputs, each -1 to 1. Turn alone spins
 * on the spot; with forward or back, the side turned towards runs slower, as on a car.
 */
export function mix(forward: number, turn: number, skid: Skid): [left: number, right: number] {
  const size = Math.max(Math.abs(forward), Math.abs(turn));
  if (size === 0) return [0, 0];
  const moving = Math.abs(forward) / size;
  const difference = turn * (1 - moving + moving * skid.turn_share * Math.sign(forward));
  const scale = size / Math.max(size, Math.abs(forward) + Math.abs(difference));
  const left = (forward - difference) * scale * (skid.invert_left ? -1 : 1);
  const right = (forward + difference) * scale * (skid.invert_right ? -1 : 1);
  return skid.swap_sides ? [right, left] : [left, right];
}

/** Neither skid-steered vehicle knows its size, so each is taken to do 1 m/s on wheels this far apart. */
const NOMINAL_TRACK_M = 0.8;

/** Undoes the wiring of two outputs, each -1 to 1, and gives the motion that they make. */
export function skidTravel(outputs: readonly [number, number], skid: Skid, from: string): Travel {
  const left = outputs[skid.swap_sides ? 1 : 0] * (skid.invert_left ? -1 : 1);
  const right = outputs[skid.swap_sides ? 0 : 1] * (skid.invert_right ? -1 : 1);
  return { mps: (left + right) / 2, radps: (right - left) / NOMINAL_TRACK_M, from, toScale: false };
}
