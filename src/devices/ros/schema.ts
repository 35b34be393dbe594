import { isAbsolute } from 'node:path';
import * as z from 'zod';
import { addressSetting, measure, numberSetting, safeText, switchSetting, wholeSetting } from '../fields.js';
import { LEVELS } from './diagnostics.js';
import { TOPIC_NAME, topicsOf } from './names.js';
import { DEFAULT_PORT } from './protocol.js';

function topicSetting(initial: string, about: string, optional = true): z.ZodDefault<z.ZodString> {
  const error = `must be a topic name in quotes, such as "${initial || 'e_stop'}"${optional ? ', or ""' : ''}`;
  return z
    .string({ error })
    .max(200, { error })
    .regex(optional ? new RegExp(`^$|${TOPIC_NAME.source}`) : TOPIC_NAME, { error })
    .default(initial)
    .describe(optional ? `${about}; "" for none` : about);
}

const NAMESPACE_ERROR = 'must be a namespace in quotes, such as "/bot7", or ""';
const CA_ERROR = 'must be a full path in quotes, such as "/etc/robot/ca.pem", or ""';
const FRAME_ERROR = 'must be a frame name in quotes, such as "base_link"';

export const settings = z
  .strictObject({
    address: addressSetting(DEFAULT_PORT, 'ws'),
    ca_file: z
      .string({ error: CA_ERROR })
      .refine((path) => path === '' || isAbsolute(path), { error: CA_ERROR })
      .max(500, { error: CA_ERROR })
      .default('')
      .describe('for wss://, the full path of a PEM file with the only CA to trust; "" for the public ones'),
    namespace: z
      .string({ error: NAMESPACE_ERROR })
      .max(200, { error: NAMESPACE_ERROR })
      .regex(/^\/?([A-Za-z_]\w*(\/|$))*$/, { error: NAMESPACE_ERROR })
      .default('')
      .describe('goes before rosapi, and each topic that does not start with a slash'),
    cmd_vel_topic: topicSetting('cmd_vel', 'where velocities are published', false),
    stamped: switchSetting(false, 'try TwistStamped before Twist, while the type is not known'),
    frame_id: z
      .string({ error: FRAME_ERROR })
      .regex(/^[\w/]{0,200}$/, { error: FRAME_ERROR })
      .default('base_link')
      .describe('frame of a stamped message'),
    max_speed_mps: numberSetting(0.01, 30, 0.5, 'speed at a limit of 100%'),
    max_turn_radps: numberSetting(0.01, 20, 1.5, 'rate of turn at a limit of 100%'),
    max_sideways_mps: numberSetting(
      0,
      30,
      0,
      'sideways speed at a limit of 100%; 0 if it cannot move sideways',
    ),
    max_steering_rad: numberSetting(0.01, 1.5, 0.35, 'full steering angle of a car-like base'),
    wheelbase_m: numberSetting(0, 20, 0, 'of a car-like base, to steer it by a rate of turn; 0 if not known'),
    invert_speed: switchSetting(false, 'forward drives it backwards'),
    invert_steering: switchSetting(false, 'left turns it right'),
    invert_sideways: switchSetting(false, 'sideways to the left moves it to the right'),
    estop_topic: topicSetting('', 'Bool that is true under an e-stop, for a twist_mux lock'),
    odometry_topic: topicSetting('odom', 'nav_msgs/Odometry to show'),
    battery_topic: topicSetting('battery_state', 'sensor_msgs/BatteryState to show'),
    diagnostics_topic: topicSetting('diagnostics', 'diagnostic_msgs/DiagnosticArray to show'),
    scan_topic: topicSetting('scan', '')
      .unwrap()
      .optional()
      .describe(
        'sensor_msgs/LaserScan to show; if left out, "scan" with an [obstacles] table and none without',
      ),
    scan_stamps: switchSetting(
      true,
      "take a scan's age from its stamp too; turn it off under simulated time",
    ),
    battery_full: z
      .literal([0, 1, 100], { error: 'must be 1 or 100, or 0 to tell from the readings' })
      .default(0)
      .describe('what a full battery reports as its percentage, 1 or 100; 0 to tell from the readings'),
    low_battery_percent: wholeSetting(0, 100, 15, 'alarm below this charge'),
  })
  .refine((values) => {
    const topics = Object.values(topicsOf(values)).filter(Boolean);
    return new Set(topics).size === topics.length;
  }, 'each topic must have a name of its own');
export type Settings = z.infer<typeof settings>;

/** Null while the value is fresh. */
const staleS = measure('s').nullable();

export const telemetry = z.object({
  topic: safeText,
  /** Null while the type is not known, and for a car-like base, which has `steering`. */
  message: z.enum(['Twist', 'TwistStamped']).nullable(),
  /** Null where the bridge cannot say. */
  subscribers: z.number().nullable(),
  roundTripMs: measure('ms').nullable(),
  maxSpeedMps: measure('m/s'),
  maxTurnRadps: measure('rad/s'),
  commandedMps: measure('m/s'),
  commandedRadps: measure('rad/s'),
  odometry: z
    .object({
      mps: measure('m/s').nullable(),
      radps: measure('rad/s').nullable(),
      xM: measure('m').nullable(),
      yM: measure('m').nullable(),
      headingDeg: measure('deg').nullable(),
      staleS,
    })
    .nullable(),
  battery: z.object({ volts: measure('V').nullable(), percent: measure('%').nullable(), staleS }).nullable(),
  diagnostics: z
    .object({
      ok: z.number(),
      notOk: z.number(),
      worst: z.object({ name: safeText, level: z.enum(LEVELS), message: safeText }).nullable(),
      staleS,
    })
    .nullable(),
  /** Only for a holonomic base. Left is positive. */
  sideways: z
    .object({ commandedMps: measure('m/s'), measuredMps: measure('m/s').nullable(), maxMps: measure('m/s') })
    .optional(),
  /** Only for a car-like base. Left is positive. */
  steering: z.object({ commandedRad: measure('rad'), maxRad: measure('rad') }).optional(),
});
export type Telemetry = z.infer<typeof telemetry>;
