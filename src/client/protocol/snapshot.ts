import * as z from 'zod';
import { measure, safeText } from '../../devices/fields.js';
import { obstacleView } from '../../devices/obstacle-view.js';

export const deviceStatus = z.object({
  id: safeText,
  address: safeText,
  simulated: z.boolean(),
  /** `waiting`: open, but not heard yet. `stale`: open, but no longer heard. */
  link: z.enum(['offline', 'waiting', 'live', 'stale']),
  /** Why it is not live, and the fix. */
  reason: safeText,
  /** The age of a stale device's values. */
  staleS: measure('s').nullable(),
  malformed: z.number(),
  alarms: z.array(safeText),
  /** The latest e-stop or make-safe, and how far it got. */
  stop: z
    .object({
      kind: z.enum(['estop', 'safe']),
      delivery: z.enum(['pending', 'sent', 'acknowledged', 'undelivered']),
    })
    .nullable(),
  /** Something that was set going on it goes on without renewal. */
  leftOn: z.boolean().optional(),
});

export const safetyStatus = z.object({
  mode: z.enum(['disarmed', 'armed', 'estop']),
  cause: safeText,
  limitPercent: measure('%'),
  driven: safeText.nullable(),
});

/** An attached program: whether it may move things, and the device that it is driving. */
const programStatus = z.object({
  client: z.number(),
  name: safeText,
  allowed: z.boolean(),
  device: safeText.nullable(),
});

const programView = programStatus.extend({
  /** Its requests in the last second. */
  rateHz: z.number().optional(),
  /** How long its motion lasts unless it is renewed. */
  timeoutMs: z.number().optional(),
  /** Its latest motion or command, whether or not that was carried out. */
  asked: z.object({ device: safeText, text: safeText, ageS: z.number() }).optional(),
  /** It has sent scans and nothing else, so it waits for no hand-over. */
  onlyScans: z.boolean().optional(),
  /** Its latest refusal, for 5 s. */
  refused: z
    .object({
      text: safeText,
      /** The device and the request. Empty for a line that could not be read. */
      what: safeText,
      /** How many have come with less than 5 s between them. */
      count: z.number(),
      ageS: z.number(),
      /** It only waits for an operator to clear, arm or hand over. */
      waiting: z.boolean(),
    })
    .optional(),
});

/** The state without telemetry. */
export const status = safetyStatus.extend({
  holder: z.object({ client: z.number(), name: safeText }).nullable(),
  recording: z.object({ active: z.boolean(), file: safeText.nullable(), warning: safeText.nullable() }),
  devices: z.array(deviceStatus),
  /** The kind of `cause`, for code to act on. */
  causeType: safeText.optional(),
  programs: z.array(programStatus).optional(),
  /** Under an e-stop, all its causes in order. `cause` is the first. */
  causes: z.array(safeText).optional(),
  /** Under an e-stop, a number that changes with each new cause. */
  estopSerial: z.number().optional(),
});

/** Everything a panel or `status --json` shows. Fields may be added, never changed or removed. */
export const snapshot = status.extend({
  robot: safeText.optional(),
  /** The name of the run that is being recorded, if it was given one. */
  runName: safeText.optional(),
  devices: z.array(
    deviceStatus.extend({
      kind: safeText.optional(),
      opening: z.boolean().optional(),
      /** Vehicles only: it is moving, or is commanded to. */
      driving: z.boolean().optional(),
      /** Where a vehicle is thought to be, once it has moved. */
      pose: z.object({ xM: z.number(), yM: z.number(), headingRad: z.number() }).optional(),
      /** Vehicles only: how far it has gone since the controller started. */
      trip: z.object({ distanceM: z.number(), measured: z.boolean(), toScale: z.boolean() }).optional(),
      obstacles: obstacleView.optional(),
      telemetry: z.unknown(),
    }),
  ),
  programs: z.array(programView).optional(),
  /** Of the ledger, the guardian, and stops that an earlier controller owed. Left out if there are none. */
  warnings: z.array(safeText).optional(),
});

export const KEPT_LOG_ENTRIES = 200;

export const logEntry = z.object({
  wallMs: z.number().meta({ unit: 'ms since 1970' }),
  level: z.enum(['info', 'warn', 'alarm']),
  text: safeText,
});

export const wireFrame = z.object({
  wallMs: z.number(),
  direction: z.enum(['tx', 'rx']),
  hex: safeText,
  text: safeText,
  malformed: z.boolean().default(false),
  routine: z.boolean().default(false),
});

export type Status = z.infer<typeof status>;
export type Snapshot = z.infer<typeof snapshot>;
export type ProgramView = z.infer<typeof programView>;
export type LogEntry = z.infer<typeof logEntry>;
export type { DeviceView, WireFrame } from '../../devices/status.js';

/** Version 1 of `status --json`. */
export function statusJson(state: Snapshot): object {
  return { version: 1, time: new Date().toISOString(), ...state };
}
