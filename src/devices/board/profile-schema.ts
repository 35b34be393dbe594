/** The keys of a profile's file, with their types and ranges. profile-rules.ts checks that they make sense. */
import * as z from 'zod';
import { FRAMINGS, type FramingName } from './framings.js';
import { between, overrides } from './schema.js';

const MAX_TEXT = 200;
const MAX_FRAMES = 8;
const MAX_PROBES = 6;
const LARGEST = 2 ** 31 - 1;

/** Built on demand, so that a run with no board does not pay for it. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the type is the schema itself
export function profileSchemas() {
  const text = (most: number): z.ZodString => {
    const error = `must be text in quotes, of 1 to ${most} characters`;
    return z.string({ error }).min(1, { error }).max(most, { error });
  };
  const source = text(MAX_TEXT);
  const listed = `must be text in quotes, or a list of 1 to ${MAX_FRAMES}`;
  const sources = z.preprocess(
    (value) => (typeof value === 'string' ? [value] : value),
    z.array(source, { error: listed }).min(1, listed).max(MAX_FRAMES, listed),
  );
  const anyNumber = between(-LARGEST, LARGEST);
  const notZero = anyNumber.refine((value) => value !== 0, 'must not be 0');
  const framings: ['lines', ...FramingName[]] = ['lines', ...(Object.keys(FRAMINGS) as FramingName[])];
  const table = (example: string): { error: string } => ({ error: `must be a table, such as ${example}` });

  const probe = z.strictObject(
    { send: source.optional(), answer: sources },
    table('[probe] with send and answer below'),
  );
  const readings = z.strictObject(
    {
      as: text(16).optional(),
      scale: notZero.optional(),
      unit: text(8).optional(),
      low: anyNumber.optional(),
      high: anyNumber.optional(),
      still: between(0, LARGEST).optional(),
    },
    table('{ scale = 0.1, unit = "V" }'),
  );
  const extras = z.strictObject(
    { send: sources, stop: sources },
    table('[extras.light] with send and stop below'),
  );
  const profile = z.strictObject({
    version: z.literal(1, { error: 'must be 1; a higher one needs a newer roverdeck' }),
    title: text(40),
    ...overrides,
    baud: overrides.baud.unwrap(),
    full_speed_mps: between(0.01, 30).optional(),
    track_m: between(0.01, 20).optional(),
    framing: z
      .preprocess(
        (value) => (typeof value === 'string' ? value.toLowerCase() : value),
        z.enum(framings, { error: `must be one of ${framings.join(', ')}` }),
      )
      .optional(),
    line_end: text(4).optional(),
    resync: source.optional(),
    gap_ms: between(0, 20, true).optional(),
    start: sources.optional(),
    drive: sources,
    stop: sources,
    max: between(1e-6, LARGEST),
    centre: anyNumber.optional(),
    turn_max: notZero.optional(),
    turn_centre: anyNumber.optional(),
    decimals: between(0, 6, true).optional(),
    dead_band: between(0, LARGEST).optional(),
    steered: z.boolean({ error: 'must be true or false, without quotes' }).optional(),
    watchdog_ms: between(0, 600_000, true),
    lost_ms: between(500, 2000, true).optional(),
    ack: source.optional(),
    refusal: source.optional(),
    ignore: sources.optional(),
    probe: z
      .preprocess(
        (value) => [value].flat(),
        z.array(probe).max(MAX_PROBES, `may be given ${MAX_PROBES} times at most`),
      )
      .optional(),
    readings: z.record(z.string(), readings, table('[readings]')).optional(),
    extras: z.record(z.string(), extras, table('[extras.light]')).optional(),
  });
  return { profile, probe, readings, extras };
}
