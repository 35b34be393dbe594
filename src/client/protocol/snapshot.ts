import * as z from 'zod';
import { measure, safeText } from '../../devices/fields.js';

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

/** The state without telemetry. */
export const status = safetyStatus.extend({
  holder: z.object({ client: z.number(), name: safeText }).nullable(),
  recording: z.object({ active: z.boolean(), file: safeText.nullable(), warning: safeText.nullable() }),
  devices: z.array(deviceStatus),
  /** The kind of `cause`, for code to act on. */
  causeType: safeText.optional(),
  /** Each attached program: whether it may move things, and the device that it is driving. */
  programs: z
    .array(
      z.object({ client: z.number(), name: safeText, allowed: z.boolean(), device: safeText.nullable() }),
    )
    .optional(),
});

/** Everything a panel or `status --json` shows. Fields may be added, never changed or removed. */
export const snapshot = status.extend({
  devices: z.array(deviceStatus.extend({ opening: z.boolean().optional(), telemetry: z.unknown() })),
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
export type LogEntry = z.infer<typeof logEntry>;
export type { DeviceView, WireFrame } from '../../devices/status.js';

/** Version 1 of `status --json`. */
export function statusJson(state: Snapshot): object {
  return { version: 1, time: new Date().toISOString(), ...state };
}
