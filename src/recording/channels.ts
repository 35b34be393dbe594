/** Format version 1 of a recording. docs/recording.md describes it. Fields may be added, never changed. */
import * as z from 'zod';
import { deviceStatus, logEntry, safetyStatus, status } from '../client/snapshot.js';
import type { Device } from '../devices/device.js';

export const FORMAT_VERSION = 1;
/** The name of the metadata record that marks a file as ours. */
export const METADATA_NAME = 'roverdeck';

const text = z.string();

const SHARED = {
  '/status': status,
  '/safety': safetyStatus,
  '/estops': z.object({ cause: text }),
  '/markers': z.object({ by: text }),
  '/events': logEntry,
  '/intents': z.object({
    by: text,
    type: text,
    device: text.optional(),
    press: text.optional(),
    forward: z.number().meta({ unit: '-1 to 1' }).optional(),
    turn: z.number().meta({ unit: '-1 to 1' }).optional(),
    command: text.optional(),
    steps: z.number().optional(),
    cause: text.optional(),
    refusal: text,
  }),
  '/commands': z.object({ device: text, command: text, by: text, ok: z.boolean(), reply: text }),
  '/settings': z.object({ json: text }),
};

const link = deviceStatus.pick({ link: true, reason: true });
const raw = z.object({ direction: z.enum(['tx', 'rx']), data: text.meta({ contentEncoding: 'base64' }) });

export interface Channel {
  readonly topic: string;
  readonly jsonSchema: string;
}

export function channelsFor(devices: readonly Device[]): Channel[] {
  const own = devices.flatMap(({ id, telemetry }): [string, z.ZodType][] => [
    [`/${id}/telemetry`, telemetry],
    [`/${id}/link`, link],
    [`/${id}/raw`, raw],
  ]);
  return [...Object.entries(SHARED), ...own].map(([topic, schema]) => ({
    topic,
    jsonSchema: JSON.stringify(z.toJSONSchema(schema, { target: 'draft-7' })),
  }));
}
