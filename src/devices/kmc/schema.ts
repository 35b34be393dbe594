import * as z from 'zod';
import {
  addressSetting,
  baudSetting,
  issueFrom,
  measure,
  numberSetting,
  safeText,
  switchSetting,
  wholeSetting,
} from '../fields.js';
import {
  checkOptions,
  DEFAULT_MAX_QUEUE,
  MAX_RATE_HZ,
  SERIAL_DEFAULTS,
  STREAM_DEFAULTS as DEFAULTS,
} from './options.js';
import { MAX_ERPM, MAX_SPEED_MPS } from './protocol.js';

export const settings = z
  .strictObject({
    address: addressSetting(),
    baud: baudSetting,
    flow_control: switchSetting(SERIAL_DEFAULTS.hw_flow_control, 'use RTS/CTS'),
    rts_always_on: switchSetting(SERIAL_DEFAULTS.rts_always_on, 'assert RTS when the port opens'),
    control_rate_hz: numberSetting(
      10,
      MAX_RATE_HZ,
      DEFAULTS.control_rate_hz,
      'rate of the 0xA5 control stream',
    ),
    vehicle_speed_rate_hz: numberSetting(
      10,
      MAX_RATE_HZ,
      DEFAULTS.vehicle_speed_rate_hz,
      'rate of speed requests, whose replies show that the link is alive',
    ),
    poll_battery: switchSetting(true, 'poll the battery voltage'),
    battery_rate_hz: numberSetting(0.1, 100, DEFAULTS.battery_rate_hz, 'rate of battery requests'),
    poll_allstate: switchSetting(true, 'poll both motors'),
    allstate_rate_hz: numberSetting(0.1, 1000, DEFAULTS.allstate_rate_hz, 'rate of motor requests'),
    allstate_motor_left: wholeSetting(0, 255, DEFAULTS.allstate_motor_left, 'id of the left motor'),
    allstate_motor_right: wholeSetting(0, 255, DEFAULTS.allstate_motor_right, 'id of the right motor'),
    command_timeout_ms: wholeSetting(
      100,
      1000,
      DEFAULTS.command_timeout_ms,
      'stream zeros once a command is this old',
    ),
    stop_burst_count: wholeSetting(1, 100, DEFAULTS.stop_burst_count, 'zero frames sent at once on a stop'),
    realtime_priority: wholeSetting(
      -1,
      99,
      DEFAULTS.realtime_priority,
      'SCHED_FIFO priority of the controller, 1 to 99; -1 for none',
    ),
    cpu_affinity: wholeSetting(
      -1,
      1023,
      DEFAULTS.cpu_affinity,
      'processor to run the controller on; -1 for any',
    ),
    max_queue: wholeSetting(1, 65_536, DEFAULT_MAX_QUEUE, 'most on-demand queries that may wait for a reply'),
    max_speed_mps: numberSetting(0.01, MAX_SPEED_MPS, 2, 'speed at a limit of 100%'),
    max_curvature_1pm: numberSetting(0, 20, 1.5, 'curvature at full steering, 1/m'),
    max_erpm: wholeSetting(1, MAX_ERPM, 10_000, 'largest direct ERPM write'),
    invert_speed: switchSetting(false, 'forward drives it backwards'),
    invert_steering: switchSetting(false, 'left steers it right'),
    low_battery_v: numberSetting(0, 100, 10.5, 'alarm below this voltage'),
    high_temperature_c: numberSetting(0, 300, 80, 'alarm above this motor temperature'),
    error_mask: wholeSetting(0, 0xffffffff, 0xffffffff, 'motor error bits that raise an alarm'),
  })
  .refine(
    (values) => values.allstate_motor_left !== values.allstate_motor_right,
    'allstate_motor_left and allstate_motor_right must be different motors',
  )
  .superRefine(issueFrom((values) => checkOptions(values, values.baud)));
export type Settings = z.infer<typeof settings>;

/** Null while the value is fresh. */
const staleS = measure('s').nullable();

const motor = z.object({
  id: z.number(),
  state: z
    .object({
      positionDeg: measure('deg'),
      speedRpm: measure('rpm'),
      currentA: measure('A'),
      temperatureC: measure('°C'),
      errorBits: z.number(),
      staleS,
    })
    .nullable(),
});

export const telemetry = z.object({
  rateHz: measure('Hz'),
  maxSpeedMps: measure('m/s'),
  maxErpm: measure('erpm'),
  commandedMps: measure('m/s'),
  commandedCurvature: measure('1/m'),
  /** The direct write that has paused the stream. */
  direct: safeText.nullable(),
  commandLeftMs: measure('ms'),
  commandTimeoutMs: measure('ms'),
  speedMps: measure('m/s').nullable(),
  battery: z.object({ volts: measure('V'), staleS }).nullable(),
  motors: z.array(motor).length(2),
  /** The latest 0xAF reply of no known kind, in hex. */
  otherReply: safeText.nullable(),
});
export type Telemetry = z.infer<typeof telemetry>;
