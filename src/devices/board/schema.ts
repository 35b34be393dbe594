import * as z from 'zod';
import { addressSetting, measure, safeText, skidSettings, switchSetting, textSetting } from '../fields.js';
import { BAUD_RANGE } from '../../transport/serial.js';
import { type Loaded, MAX_EXTRAS, MAX_READINGS } from './profile.js';

export function between(min: number, max: number, whole = false): z.ZodNumber {
  const error = `must be a ${whole ? 'whole ' : ''}number from ${min} to ${max}`;
  const number = z.number({ error }).min(min, { error }).max(max, { error });
  return whole ? number.int({ error }) : number;
}

/** With the scale in `skidSettings`, these override a profile: they differ between robots with one board. */
export const overrides = {
  baud: between(...BAUD_RANGE, true)
    .optional()
    .describe("serial speed, bit/s, in place of the profile's"),
  settle_ms: between(0, 10_000, true).optional().describe("silence after opening, in place of the profile's"),
  bus_address: between(0, 255, true).optional().describe("in place of the profile's"),
  turn_radius_m: between(0.01, 100)
    .optional()
    .describe('if it is steered, in place of track_m: its turning radius at full lock'),
};

export const settings = z.strictObject({
  address: addressSetting(),
  profile: textSetting('a name from "roverdeck profiles", or a file'),
  ...overrides,
  ...skidSettings,
  invert_speed: switchSetting(false, 'if it is steered: forward drives it backwards'),
  invert_steering: switchSetting(false, 'if it is steered: left steers it right'),
});
export type Settings = z.infer<typeof settings> & Loaded;

/** It says all that the panel needs, so that a recording is shown without its profile. */
export const telemetry = z.object({
  profile: safeText,
  voice: z.enum(['answers', 'unasked', 'mute']),
  /** 0 for a board that has none. */
  watchdogMs: measure('ms'),
  steered: z.boolean(),
  /** Without it there is no scale, and speeds are given as if it were 1. */
  fullSpeedMps: measure('m/s').nullable(),
  /** The numbers in the latest drive command. */
  outputs: z.array(z.object({ name: safeText, value: z.number(), share: measure('-1 to 1') })).length(2),
  commandedMps: measure('m/s'),
  commandedRadps: measure('rad/s'),
  measuredMps: measure('m/s').nullable(),
  measuredRadps: measure('rad/s').nullable(),
  readings: z
    .array(
      z.object({
        name: safeText,
        value: z.number().nullable(),
        unit: safeText,
        staleS: measure('s').nullable(),
      }),
    )
    .max(MAX_READINGS),
  /** As commanded. */
  extras: z.array(z.object({ name: safeText, on: z.boolean() })).max(MAX_EXTRAS),
});
export type Telemetry = z.infer<typeof telemetry>;
