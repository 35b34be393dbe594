import * as z from 'zod';
import { messageOf } from '../base/errors.js';
import { printable } from '../base/text.js';
import { parseAddress } from '../transport/address.js';
import { BAUD_RANGE } from '../transport/serial.js';

/** Building blocks for settings and telemetry schemas. A description is the setting's line in the manual. */

export function numberSetting(
  min: number,
  max: number,
  initial: number,
  about: string,
): z.ZodDefault<z.ZodNumber> {
  const error = `must be a number from ${min} to ${max}`;
  return z.number({ error }).min(min, { error }).max(max, { error }).default(initial).describe(about);
}

export function wholeSetting(
  min: number,
  max: number,
  initial: number,
  about: string,
): z.ZodDefault<z.ZodNumber> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z
    .number({ error })
    .int({ error })
    .min(min, { error })
    .max(max, { error })
    .default(initial)
    .describe(about);
}

export function switchSetting(initial: boolean, about: string): z.ZodDefault<z.ZodBoolean> {
  return z.boolean({ error: 'must be true or false, without quotes' }).default(initial).describe(about);
}

export function textSetting(about: string): z.ZodOptional<z.ZodString> {
  const error = 'must be text in quotes, not empty';
  return z.string({ error }).min(1, { error }).optional().describe(about);
}

/** Turns what `check` throws into a validation issue. */
export function issueFrom<T>(check: (value: T) => unknown): (value: T, context: z.RefinementCtx) => void {
  return (value, context) => {
    try {
      if (context.issues.length === 0) check(value);
    } catch (error) {
      context.addIssue({ code: 'custom', message: messageOf(error) });
    }
  };
}

export function addressSetting(defaultPort?: number, scheme?: 'ws'): z.ZodOptional<z.ZodString> {
  const tcpForm = scheme ? `"${scheme}://HOST:PORT" or "${scheme}s://HOST:PORT"` : '"HOST" or "HOST:PORT"';
  const form = defaultPort ? `${tcpForm} (port ${defaultPort})` : '"/dev/ttyUSB0", "tcp://HOST:PORT"';
  const check = (text: string): void => {
    const given = /^(\w+):\/\//.exec(text)?.[1]?.toLowerCase();
    const isWebSocket = given === 'ws' || given === 'wss';
    if (scheme ? given !== undefined && !isWebSocket : defaultPort && isWebSocket)
      throw new RangeError(`the address must be ${tcpForm}, got "${text}"`);
    parseAddress(text, defaultPort);
  };
  return textSetting('')
    .superRefine(issueFrom((text) => text === undefined || check(text)))
    .describe(`${form} or "sim"; without it the device is not used`);
}

export const baudSetting = wholeSetting(...BAUD_RANGE, 115200, 'serial speed, bit/s');

/** Settings of a vehicle that steers by the difference between its sides. */
export const skidSettings = {
  turn_share: numberSetting(
    0,
    1,
    0.25,
    'how tightly it turns while moving; at 1 the inner side stands still',
  ),
  invert_left: switchSetting(false, 'the left motors are wired backwards'),
  invert_right: switchSetting(false, 'the right motors are wired backwards'),
  swap_sides: switchSetting(false, 'the left and right outputs are exchanged'),
  full_speed_mps: numberSetting(
    0,
    30,
    0,
    'ground speed at full output, from the guided check; 0 if not known',
  ),
  track_m: numberSetting(0, 20, 0, 'distance between the sides as it acts in a turn; 0 if not known'),
};

/** A refinement for a table with `skidSettings`: half a scale is a mistake. */
export const wholeScale = [
  (scale: { full_speed_mps: number; track_m: number }): boolean =>
    scale.full_speed_mps > 0 === scale.track_m > 0,
  'full_speed_mps and track_m go together; set both, or neither',
] as const;

/** A telemetry number whose unit reaches the recording's schema and the CSV header. */
export function measure(unit: string): z.ZodNumber {
  return z.number().meta({ unit });
}

/** Text from a socket or a file, cleaned for the terminal as it is validated. */
export const safeText = z.string().overwrite((text) => printable(text, 2000));
