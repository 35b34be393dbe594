import * as z from 'zod';
import {
  addressSetting,
  baudSetting,
  measure,
  skidSettings,
  switchSetting,
  wholeScale,
  wholeSetting,
} from '../fields.js';
import { MAX_SPEED } from './protocol.js';

export const settings = z
  .strictObject({
    address: addressSetting(),
    baud: baudSetting,
    flow_control: switchSetting(false, 'use RTS/CTS'),
    settle_ms: wholeSetting(
      0,
      10_000,
      0,
      'send nothing for this long after opening; about 2000 for an Arduino that resets',
    ),
    max_speed: wholeSetting(1, MAX_SPEED, MAX_SPEED, 'speed at a limit of 100%'),
    ...skidSettings,
  })
  .refine(...wholeScale);
export type Settings = z.infer<typeof settings>;

export const telemetry = z.object({
  commandedLeft: measure('1/127'),
  commandedRight: measure('1/127'),
  watchdogLeftMs: measure('ms'),
});
export type Telemetry = z.infer<typeof telemetry>;
