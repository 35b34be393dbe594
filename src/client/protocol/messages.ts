/** What a controller and its clients say to each other: one JSON object a line. */
import type { Readable } from 'node:stream';
import * as z from 'zod';
import { LineSplitter } from '../../base/lines.js';
import { safeText } from '../../devices/fields.js';
import type { RigEntry } from '../../devices/status.js';
import { DISARM_REASONS, HALTS, REFUSALS, REVOCATIONS, STOPS } from '../../safety/causes.js';
import { EstopAwareLines } from './estop-text.js';
import { packedScan, scanPicture } from './scans.js';
import { deviceStatus, logEntry, snapshot, wireFrame } from './snapshot.js';

/** It stays 1, and messages only gain fields, so that `estop` reaches a controller of any release. */
export const PROTOCOL_VERSION = 1;
/**
 * From revision 2 on, a controller answers pings and takes programs. From 3 on, it takes `fault`, from 4 on `scan`,
 * and from 5 on `new-run`.
 */
export const REVISION = 5;
export const MAX_ROUND_TRIP_MS = 2000;
/** The largest scan fits. */
export const MAX_REQUEST_BYTES = 16 * 1024;
export const MAX_NOTICE_BYTES = 256 * 1024;

const words = z.string().max(200);
const axis = z.number().min(-1).max(1);
/** When the operator acted, on the controller's clock as the client knows it. */
const atMs = z.number();

/** `transitMs` is the usual round trip to the controller, which is no reason to call a request late. */
const stamped = { atMs, transitMs: z.number().min(0).max(MAX_ROUND_TRIP_MS).optional() };
const pace = z.number().min(0).max(1).optional();

/** With an id, a request gets a reply. Without, only a refusal is reported. */
const asking = <const Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  shape: Shape,
): z.ZodObject<Shape & { type: z.ZodLiteral<Type>; id: z.ZodOptional<z.ZodNumber> }> =>
  z.object({ ...shape, type: z.literal(type), id: z.number().optional() });

export const request = z.discriminatedUnion('type', [
  /** An `urgent` client has come to stop something, and has seats of its own. */
  /** `anyDevice` is a console's word that it can show a device whose name it does not know. */
  asking('hello', {
    version: z.number(),
    name: words,
    script: z.boolean(),
    urgent: z.boolean().optional(),
    anyDevice: z.boolean().optional(),
  }),
  /** From now on this client is a program of that name. */
  asking('enrol', { name: words }),
  asking('take', { force: z.boolean() }),
  /** `by` names the sender where the e-stop comes ahead of a hello, or is passed on for somebody. */
  asking('estop', { cause: words, by: words.optional() }),
  asking('disarm', { cause: words, why: z.enum(DISARM_REASONS).optional() }),
  /** `seeing`: the sender shows a fresh camera picture, and will disarm when it no longer does. */
  asking('arm', { ...stamped, seeing: z.boolean().optional() }),
  /** `estopSerial` is that of the state about which the operator was asked. */
  asking('clear', { ...stamped, estopSerial: z.number().optional() }),
  asking('alive', { ...stamped, pace }),
  asking('limit', { steps: z.number().int().min(-10).max(10) }),
  asking('select', { device: words }),
  asking('intent', {
    ...stamped,
    device: words,
    motion: z.union([
      z.strictObject({ forward: axis, turn: axis, sideways: axis.optional() }),
      z.strictObject({ mps: z.number(), radps: z.number(), sidewaysMps: z.number().optional() }),
      z.strictObject({ command: words }),
    ]),
    press: words,
    lifeMs: z.number().optional(),
    pace,
  }),
  asking('command', { ...stamped, device: words, command: words }),
  /** With `all`, which any client may send, it also ends what others are driving. */
  asking('release', {
    stop: z.object({ type: z.enum(STOPS), key: words.optional(), by: words.optional() }).optional(),
    all: z.boolean().optional(),
  }),
  asking('allow', { ...stamped, program: z.number() }),
  asking('revoke', { why: z.enum(['taken-back', 'unfocused']) }),
  /** A program is still there. */
  asking('heard', stamped),
  /** A program wrote a line that could not be read, and the operator should know. */
  asking('fault', { text: words }),
  /** `sentMs` is on the client's own clock, and comes back in the pong. */
  asking('ping', { sentMs: z.number().optional() }),
  /** `atMs` is when it was taken. */
  asking('scan', { ...stamped, device: words, scan: packedScan }),
  /** Lets a vehicle creep whatever its scan shows, until the next disarm. */
  asking('override', { ...stamped, device: words, on: z.boolean() }),
  /** `picture` names the file of a camera frame that was saved beside the recording. */
  asking('marker', { picture: words.optional() }),
  /** Closes the recording, and goes on in a new one. */
  asking('new-run', { name: words.optional() }),
  asking('wire', { device: words.nullable(), hideRoutine: z.boolean().optional() }),
]);

/** A device in use. Its settings hold a real address, a simulator's included. */
const rigEntry = z.object({
  id: z.string(),
  kind: z.string().optional(),
  simulated: z.boolean(),
  obstacles: z.record(z.string(), z.unknown()).optional(),
  settings: z.looseObject({ address: z.string() }),
});

const stopOutcome = deviceStatus
  .pick({ id: true, simulated: true, reason: true })
  .extend(deviceStatus.shape.stop.unwrap().shape);

export const notice = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('welcome'),
    version: z.number(),
    revision: z.number().optional(),
    pid: z.number(),
    /** Proves that `pid` is this controller on the client's computer too. Earlier releases give none. */
    birth: z.object({ boot: z.string(), ticks: z.number() }).optional(),
    client: z.number(),
    rig: z.array(rigEntry),
    /** The speed limit that it started with. */
    limitPercent: z.number().optional(),
    /** Its [camera] table, if that names one. The console fetches the picture itself. */
    camera: z.unknown().optional(),
    log: z.array(logEntry),
  }),
  z.object({ type: z.literal('state'), atMs, snapshot }),
  /** Where a vehicle has been, as x and y in metres. It comes once, ahead of a console's first state. */
  z.object({
    type: z.literal('trail'),
    device: safeText,
    points: z.array(z.tuple([z.number(), z.number()])),
  }),
  /** Only for consoles, and at most five times a second. */
  z.object({ type: z.literal('scan'), device: safeText, picture: scanPicture }),
  z.object({ type: z.literal('log'), entry: logEntry }),
  z.object({ type: z.literal('frames'), frames: z.array(wireFrame) }),
  z.object({
    type: z.literal('reply'),
    id: z.number().optional(),
    ok: z.boolean(),
    text: safeText,
    refusal: z.enum(REFUSALS).optional(),
    /** Set when it answers an intent. */
    press: z.string().optional(),
  }),
  z.object({ type: z.literal('pong'), atMs, sentMs: z.number().optional() }),
  z.object({
    type: z.literal('note'),
    device: safeText,
    text: safeText,
    kind: z.enum(['trouble', 'info']).default('trouble'),
  }),
  /** `press` has its sender's client number and a colon in front. */
  z.object({ type: z.literal('halted'), press: z.string(), why: z.enum(HALTS), by: safeText.optional() }),
  /** A client that is not in control has pressed its stop key. */
  z.object({ type: z.literal('stopped'), by: safeText }),
  z.object({
    type: z.literal('revoked'),
    program: z.number(),
    why: z.enum(REVOCATIONS),
    by: safeText.optional(),
  }),
  /** The last message. `report` has a line for each thing that the operator should know. */
  z.object({
    type: z.literal('bye'),
    reason: safeText,
    ok: z.boolean(),
    report: z.array(safeText),
    stops: z.array(stopOutcome).optional(),
  }),
]);

export type Request = z.infer<typeof request>;
export type Notice = z.infer<typeof notice>;
export type NoticeOf<Type> = Extract<Notice, { type: Type }>;
export type Rig = readonly RigEntry[];

export function encodeMessage(message: Request | Notice): string {
  return `${JSON.stringify(message)}\n`;
}

const compiledSchemas = new WeakMap<z.ZodType, z.ZodType>();

/** Compiled, a schema checks a message in one function. That takes some ms, which no later client should wait for. */
function compiledOnce<T>(schema: z.ZodType<T>): z.ZodType<T> {
  if (!compiledSchemas.has(schema)) compiledSchemas.set(schema, z.compile(schema));
  return compiledSchemas.get(schema) as z.ZodType<T>;
}

function decode<T>(compiled: z.ZodType<T>, line: Buffer | null): T | undefined {
  try {
    return compiled.parse(JSON.parse(String(line)));
  } catch {
    return undefined;
  }
}

/** Passes on each valid message, and `undefined` for one that is too long or not valid. */
export function readMessages<T>(
  stream: Readable,
  schema: z.ZodType<T>,
  maxBytes: number,
  handle: (message: T | undefined) => void,
): void {
  const lines = new LineSplitter(maxBytes);
  const compiled = compiledOnce(schema);
  stream.on('data', (chunk: Buffer) => lines.push(chunk).forEach((line) => handle(decode(compiled, line))));
}

/** As `readMessages`. Input that is not valid but seems to hold an e-stop gives that e-stop first. */
export function readRequests(stream: Readable, handle: (message: Request | undefined) => void): void {
  const compiled = compiledOnce(request);
  const input = new EstopAwareLines(MAX_REQUEST_BYTES, (lines) => {
    for (const { bytes, estop, unended } of lines) {
      const message = decode(compiled, bytes);
      if (!message && estop) handle({ type: 'estop', cause: estop.cause });
      if (!unended) handle(message);
    }
  });
  stream.on('data', (chunk: Buffer) => input.push(chunk));
}
