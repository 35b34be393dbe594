/** The channels of a recording. docs/reference/formats.md describes them. Fields may be added, never changed. */
import * as z from 'zod';
import { deviceStatus, logEntry, safetyStatus, status } from '../../client/protocol/snapshot.js';
import type { Device } from '../../devices/device.js';
import { measure } from '../../devices/fields.js';
import { obstacleView } from '../../devices/obstacle-view.js';
import { plainSchema, type Schema } from './plain.js';

export interface Channel {
  readonly topic: string;
  readonly schemaName: string;
  readonly schema: Schema;
}

const text = z.string();

const whose = { actor: text.optional(), device: text.optional() };

const SHARED = {
  '/status': status,
  '/safety': safetyStatus,
  '/estops': z.object({ cause: text, reason: text, ...whose }),
  '/markers': z.object({ by: text }),
  '/events': logEntry,
  '/intents': z.object({
    by: text,
    type: text,
    device: text.optional(),
    press: text.optional(),
    forward: measure('-1 to 1').optional(),
    turn: measure('-1 to 1').optional(),
    command: text.optional(),
    steps: z.number().optional(),
    cause: text.optional(),
    refusal: text,
    mps: measure('m/s').optional(),
    radps: measure('rad/s').optional(),
    lifeMs: measure('ms').optional(),
    pace: measure('0 to 1').optional(),
    program: z.number().optional(),
    why: text.optional(),
    stop: z.object({ type: text, key: text.optional() }).optional(),
    force: z.boolean().optional(),
    all: z.boolean().optional(),
    estopSerial: z.number().optional(),
    sideways: measure('-1 to 1').optional(),
    sidewaysMps: measure('m/s').optional(),
    name: text.optional(),
  }),
  '/commands': z.object({ device: text, command: text, by: text, ok: z.boolean(), reply: text }),
  '/settings': z.object({ json: text }),
  '/stops': z.object({ cause: text, reason: text, ...whose }),
};

const link = deviceStatus.pick({ link: true, reason: true });
/** A `halt` ends held motion. The other kinds are those of the status. */
export const stopStep = z.object({
  kind: z.enum(['estop', 'safe', 'halt']),
  delivery: z.enum(['pending', 'sent', 'acknowledged', 'undelivered']),
});
export type StopStep = z.infer<typeof stopStep>;
const raw = z.object({ direction: z.enum(['tx', 'rx']), data: text.meta({ contentEncoding: 'base64' }) });
const travel = z.object({ mps: measure('m/s'), radps: measure('rad/s'), from: text, toScale: z.boolean() });

/** Viewers know this schema by its name, and draw it in 3D. */
const POSE_SCHEMA_NAME = 'foxglove.PoseInFrame';
const pose = z.object({
  timestamp: z.object({ sec: z.int(), nsec: z.int() }),
  frame_id: text,
  pose: z.object({
    position: z.object({ x: measure('m'), y: measure('m'), z: measure('m') }),
    orientation: z.object({ x: z.number(), y: z.number(), z: z.number(), w: z.number() }),
  }),
});

const SCAN_SCHEMA_NAME = 'foxglove.LaserScan';
const scan = pose.extend({
  start_angle: measure('rad'),
  end_angle: measure('rad'),
  ranges: z.array(z.number()),
  intensities: z.array(z.number()),
});

function channel(
  topic: string,
  type: z.ZodType,
  schemaName = `roverdeck${topic.replaceAll('/', '.')}`,
): Channel {
  return { topic, schemaName, schema: plainSchema(type) };
}

/**
 * A generator, so that the caller can yield between channels: deriving each schema is slow. `scanned` names the
 * vehicles that can have a scan.
 */
export function* channelsFor(
  devices: readonly Device[],
  scanned: readonly string[] = [],
): Generator<Channel> {
  for (const [topic, type] of Object.entries(SHARED)) yield channel(topic, type);
  for (const device of devices) {
    yield channel(`/${device.id}/telemetry`, device.telemetry);
    yield channel(`/${device.id}/link`, link);
    yield channel(`/${device.id}/raw`, raw);
    yield channel(`/${device.id}/stop`, stopStep);
    if (!device.travel) continue;
    yield channel(`/${device.id}/travel`, travel);
    yield channel(`/${device.id}/pose`, pose, POSE_SCHEMA_NAME);
  }
  for (const id of scanned) {
    yield channel(`/${id}/scan`, scan, SCAN_SCHEMA_NAME);
    yield channel(`/${id}/obstacles`, obstacleView);
  }
}
