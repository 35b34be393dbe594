/** The account of the Process messages that the board has accepted. */
import { LANES, plantBit, PLANTS } from './protocol.js';
import type { Telemetry } from './schema.js';
import type { Plant } from './types.js';

export type Processed = NonNullable<Telemetry['processed']>;

export const KEPT_MESSAGES = 8;

export const NOTHING_PROCESSED: Processed = {
  count: 0,
  plants: { foxtail: 0, cocklebur: 0, ragweed: 0, corn: 0 },
  latest: [],
};

/** The lanes in which a message's digits have this plant. */
export function lanesWith(plant: Plant, digits: number): string[] {
  return LANES.filter((_, lane) => digits & plantBit(lane, PLANTS.indexOf(plant)));
}

/** Each set bit counts as one plant. */
export function withMessage({ count, plants, latest }: Processed, digits: number, wallMs: number): Processed {
  const counts = { ...plants };
  for (const plant of PLANTS) counts[plant] += lanesWith(plant, digits).length;
  return {
    count: count + 1,
    plants: counts,
    latest: [{ wallMs, digits }, ...latest].slice(0, KEPT_MESSAGES),
  };
}
