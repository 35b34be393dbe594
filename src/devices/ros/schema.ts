import * as z from 'zod';
import { addressSetting, measure, numberSetting, safeText, switchSetting, wholeSetting } from '../fields.js';
import { DEFAULT_PORT, SHAPES } from './protocol.js';
import { LEVELS } from './readings.js';

const TOPIC = /^(\/[A-Za-z_]\w*)+$/;

function topicSetting(initial: string, about: string, optional = true): z.ZodDefault<z.ZodString> {
  const error = `must be a full topic name in quotes, such as "${initial || '/e_stop'}"${optional ? ', or ""' : ''}`;
  return z
    .string({ error })
    .max(200, { error })
    .regex(optional ? new RegExp(`^$|${TOPIC.source}`) : TOPIC, { error })
    .default(initial)
    .describe(optional ? `${about}; "" for none` : about);
}

const FRAME_ERROR = 'must be a frame name in quotes, such as "base_link"';

export const settings = z
  .strictObject({
    address: addressSetting(DEFAULT_PORT, 'ws'),
    cmd_vel_topic: topicSetting('/cmd_vel', 'where velocities are published', false),
    stamped: switchSetting(false, 'publish TwistStamped and not Twist, when the bridge cannot say which'),
    frame_id: z
      .string({ error: FRAME_ERROR })
      .regex(/^[\w/]{0,200}$/, { error: FRAME_ERROR })
      .default('base_link')
      .describe('frame of a TwistStamped'),
    max_speed_mps: numberSetting(0.01, 30, 0.5, 'speed at a limit of 100%'),
    max_turn_radps: numberSetting(0.01, 20, 1.5, 'rate of turn at a limit of 100%'),
    estop_topic: topicSetting('', 'Bool that is true under an e-stop, for a twist_mux lock'),
    odometry_topic: topicSetting('/odom', 'nav_msgs/Odometry to show'),
    battery_topic: topicSetting('/battery_state', 'sensor_msgs/BatteryState to show'),
    diagnostics_topic: topicSetting('/diagnostics', 'diagnostic_msgs/DiagnosticArray to show'),
    low_battery_percent: wholeSetting(0, 100, 15, 'alarm below this charge'),
  })
  .refine((values) => {
    const topics = Object.entries(values).filter(([key, value]) => key.endsWith('_topic') && value !== '');
    return new Set(topics.map(([, topic]) => topic)).size === topics.length;
  }, 'each topic must have a name of its own');
export type Settings = z.infer<typeof settings>;

/** Null while the value is fresh. */
const staleS = measure('s').nullable();

export const telemetry = z.object({
  topic: safeText,
  /** Null while there is no link. */
  message: z.enum(SHAPES).nullable(),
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
});
export type Telemetry = z.infer<typeof telemetry>;
