/** What a controller and its clients say to each other: one JSON object a line. */
import type { Readable } from 'node:stream';
import * as z from 'zod';
import { safeText } from '../devices/fields.js';
import { LineSplitter } from '../base/lines.js';
import { logEntry, snapshot, wireFrame } from './snapshot.js';

export const PROTOCOL_VERSION = 1;
export const MAX_REQUEST_BYTES = 4096;
export const MAX_NOTICE_BYTES = 256 * 1024;

const words = z.string().max(200);
const axis = z.number().min(-1).max(1);
/** When the operator acted, on the controller's clock as the client knows it. */
const atMs = z.number();

export const request = z
  .discriminatedUnion('type', [
    z.object({ type: z.literal('hello'), version: z.number(), name: words, script: z.boolean() }),
    z.object({ type: z.literal('take'), force: z.boolean() }),
    z.object({ type: z.enum(['estop', 'disarm']), cause: words }),
    z.object({ type: z.enum(['arm', 'clear', 'alive']), atMs }),
    z.object({ type: z.literal('limit'), steps: z.number().int().min(-10).max(10) }),
    z.object({ type: z.literal('select'), device: words }),
    z.object({
      type: z.literal('intent'),
      device: words,
      motion: z.union([z.strictObject({ forward: axis, turn: axis }), z.strictObject({ command: words })]),
      press: words,
      atMs,
    }),
    z.object({ type: z.literal('command'), device: words, command: words, atMs }),
    z.object({ type: z.literal('release') }),
    z.object({ type: z.literal('marker') }),
    z.object({ type: z.literal('wire'), device: words.nullable() }),
  ])
  // With an id, a request gets a reply. Without, only a refusal is reported.
  .and(z.object({ id: z.number().optional() }));

/** A device in use. Its settings hold a real address, a simulator's included. */
const rigEntry = z.object({
  id: z.string(),
  simulated: z.boolean(),
  settings: z.looseObject({ address: z.string() }),
});

export const notice = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('welcome'),
    version: z.number(),
    pid: z.number(),
    client: z.number(),
    rig: z.array(rigEntry),
    log: z.array(logEntry),
  }),
  z.object({ type: z.literal('state'), atMs, snapshot }),
  z.object({ type: z.literal('log'), entry: logEntry }),
  z.object({ type: z.literal('frames'), frames: z.array(wireFrame) }),
  z.object({ type: z.literal('reply'), id: z.number().optional(), ok: z.boolean(), text: safeText }),
  /** The last message. `report` has a line for each thing that the operator should know. */
  z.object({ type: z.literal('bye'), reason: safeText, ok: z.boolean(), report: z.array(safeText) }),
]);

export type Request = z.infer<typeof request>;
export type Notice = z.infer<typeof notice>;
export type NoticeOf<Type> = Extract<Notice, { type: Type }>;
export type Rig = z.infer<typeof rigEntry>[];

export function encodeMessage(message: Request | Notice): string {
  return `${JSON.stringify(message)}\n`;
}

/** Passes on each valid message, and `undefined` for one that is too long or not valid. */
export function readMessages<T>(
  stream: Readable,
  schema: z.ZodType<T>,
  maxBytes: number,
  handle: (message: T | undefined) => void,
): void {
  const lines = new LineSplitter(maxBytes);
  const decode = (line: Buffer | null): T | undefined => {
    try {
      return schema.parse(JSON.parse(String(line)));
    } catch {
      return undefined;
    }
  };
  stream.on('data', (chunk: Buffer) => lines.push(chunk).forEach((line) => handle(decode(line))));
}
