import * as z from 'zod';
import { addressSetting, measure } from '../fields.js';
import { SETTING_NAMES, SETTINGS } from './board-settings.js';
import { DEFAULT_PORT, SPRAYERS, TILLERS } from './protocol.js';

export const settings = z.strictObject({ address: addressSetting(DEFAULT_PORT) });
export type Settings = z.infer<typeof settings>;

const until = measure('ms').optional();
const lift = z.object({
  height: measure('%'),
  target: z.union([z.number(), z.literal('STOP')]).meta({ unit: '%' }),
  dh: z.number(),
  until,
});

export const telemetry = z.object({
  /** Null until the first whole round of polling. */
  state: z
    .object({
      mode: z.enum(['Unset', 'Processing', 'Diagnostics']),
      hitch: lift,
      tillers: z.array(lift).length(TILLERS),
      sprayers: z.array(z.object({ on: z.boolean(), until })).length(SPRAYERS),
    })
    .nullable(),
  /** The age of `state`, once replies have been unreadable for a second. */
  staleS: measure('s').nullable(),
  /** By name; null for a setting that the board refuses or that is not read yet. */
  settings: z.object(
    Object.fromEntries(SETTING_NAMES.map((name) => [name, measure(SETTINGS[name].unit).nullable()])),
  ),
  watchdogLeftMs: measure('ms').nullable(),
  roundTripMs: measure('ms'),
  /** The Process messages that the board has accepted from this controller. Earlier releases kept no account. */
  processed: z
    .object({
      count: z.number(),
      plants: z.object({ foxtail: z.number(), cocklebur: z.number(), ragweed: z.number(), corn: z.number() }),
      /** Newest first. */
      latest: z.array(z.object({ wallMs: z.number(), digits: z.number() })),
    })
    .optional(),
});
export type Telemetry = z.infer<typeof telemetry>;
