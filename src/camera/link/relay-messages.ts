/** What a reader and the relay on the robot say to each other over ssh: one JSON object a line. */
import * as z from 'zod';
import { safeText } from '../../devices/fields.js';

export const MAX_LINE_BYTES = 16 * 1024;

const side = z.number().int().min(1).max(4096);

export const toRelay = z.discriminatedUnion('type', [
  z.object({ type: z.literal('start'), camera: z.unknown() }),
  /** `atMs` is the reader's clock. The extent is the most pixels that it can show. */
  z.object({ type: z.literal('pong'), sentMs: z.number(), atMs: z.number(), width: side, height: side }),
  z.object({ type: z.literal('save'), serial: z.number(), recording: z.string() }),
]);

export const fromRelay = z.discriminatedUnion('type', [
  z.object({ type: z.literal('ping'), sentMs: z.number() }),
  /** Part of a JPEG, in base64. */
  z.object({ type: z.literal('piece'), first: z.boolean().optional(), data: z.string() }),
  /** The pieces are complete. `bornAtMs` is on the reader's clock. */
  z.object({ type: z.literal('frame'), serial: z.number(), bornAtMs: z.number() }),
  z.object({ type: z.literal('trouble'), text: safeText }),
  /** `text` is the file's path, or why there is none. */
  z.object({ type: z.literal('saved'), ok: z.boolean(), text: safeText }),
]);

export type ToRelay = z.infer<typeof toRelay>;
export type FromRelay = z.infer<typeof fromRelay>;
