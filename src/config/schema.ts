import { hostname } from 'node:os';
import * as z from 'zod';
import { printable } from '../base/text.js';
import type { DeviceSettings, TableSchema } from '../devices/device.js';
import { numberSetting, switchSetting, textSetting, wholeSetting } from '../devices/fields.js';
import { DEVICES } from '../devices/index.js';
import { cameraTable } from './camera.js';
import type { ObstacleSettings } from './obstacles.js';
import { isTable, type Table } from './toml-file.js';

const drive = z
  .strictObject({
    limit_percent: wholeSetting(10, 100, 50, 'speed limit at start'),
    ramp_ms: wholeSetting(0, 5000, 400, 'time from creep to the limit once a hold is confirmed'),
    first_press_ms: wholeSetting(
      100,
      1000,
      700,
      "how long one press creeps; just over the keyboard's repeat delay",
    ),
    repeat_min_ms: wholeSetting(50, 250, 100, 'shortest silence between repeats that counts as a release'),
    repeat_max_ms: wholeSetting(50, 250, 250, 'longest silence between repeats that still counts as held'),
    unconfirmed_ms: wholeSetting(
      1000,
      10_000,
      3000,
      'how long a key whose repeats another key ended, or a steady stick, drives on',
    ),
    max_round_trip_ms: wholeSetting(200, 2000, 1000, 'longest round trip at which anything may move'),
    unattended_ms: wholeSetting(
      2000,
      600_000,
      10_000,
      'in tmux, screen or mosh: what was left on is made safe this long after the last key',
    ),
  })
  .refine(
    (values) => values.repeat_min_ms <= values.repeat_max_ms,
    'repeat_min_ms must not exceed repeat_max_ms',
  );

const program = z.strictObject({
  timeout_ms: wholeSetting(100, 1000, 250, "how long a program's motion lasts unless it is renewed"),
  keep_going_unfocused: switchSetting(
    false,
    'let a program drive on when the terminal loses focus, although Space then goes to another window',
  ),
});

export const PROGRAM_DEFAULTS = program.parse({});

const differ = (...numbers: number[]): boolean =>
  numbers.every((number, index) => number < 0 || numbers.indexOf(number) === index);

const gamepad = z
  .strictObject({
    path: textSetting('a joystick device, such as "/dev/input/js0"'),
    dead_zone: numberSetting(0, 0.9, 0.1, "share of a stick's travel that is ignored"),
    expo: numberSetting(0, 1, 0, 'finer control near the centre: 0 is a straight line, 1 a cube'),
    forward_axis: wholeSetting(0, 63, 1, 'axis that drives'),
    turn_axis: wholeSetting(0, 63, 0, 'axis that steers'),
    sideways_axis: wholeSetting(
      -1,
      63,
      3,
      'axis that moves a vehicle with max_sideways_mps sideways; -1 for none',
    ),
    invert_forward: switchSetting(false, 'exchange forward and back'),
    invert_turn: switchSetting(false, 'exchange left and right'),
    throttle_axis: wholeSetting(
      -1,
      63,
      -1,
      'trigger that drives forward, in place of forward_axis; -1 for none',
    ),
    reverse_axis: wholeSetting(-1, 63, -1, 'trigger that drives back; -1 for none'),
    slow_button: wholeSetting(-1, 255, -1, 'button to hold for slow_share of the limit; -1 for none'),
    full_button: wholeSetting(-1, 255, -1, 'button to hold for the whole limit; -1 for none'),
    slow_share: numberSetting(0.05, 1, 0.3, 'share of the limit while slow_button is held'),
    cruise_share: numberSetting(
      0.05,
      1,
      0.6,
      'share of the limit while there is a full_button and it is not held',
    ),
    enable_button: wholeSetting(0, 255, 4, 'button to hold while driving'),
    estop_button: wholeSetting(0, 255, 1, 'button that e-stops'),
  })
  .refine(
    (values) => values.enable_button !== values.estop_button,
    'enable_button and estop_button must differ',
  )
  .refine((values) => values.forward_axis !== values.turn_axis, 'forward_axis and turn_axis must differ')
  .refine(
    (pad) =>
      differ(pad.turn_axis, pad.throttle_axis < 0 ? pad.forward_axis : pad.throttle_axis, pad.reverse_axis),
    'throttle_axis and reverse_axis each need an axis of their own',
  )
  .refine(
    (pad) => differ(pad.enable_button, pad.estop_button, pad.slow_button, pad.full_button),
    'slow_button and full_button each need a button of their own',
  );

const screen = z.strictObject({
  bell: switchSetting(true, 'ring the bell at an e-stop, an alarm or a stop that you did not cause'),
});

const recording = z
  .strictObject({
    enabled: switchSetting(true, 'record every run'),
    folder: textSetting('where recordings go, in place of the XDG state folder'),
    max_file_mb: wholeSetting(1, 4000, 500, 'start a new file at this size'),
    max_folder_mb: wholeSetting(
      2,
      1_000_000,
      2000,
      "delete roverdeck's oldest recordings in the folder to stay under this",
    ),
    min_free_mb: wholeSetting(0, 1_000_000, 200, 'record nothing while the disk has less than this free'),
  })
  .refine(
    (values) => values.max_file_mb <= values.max_folder_mb,
    'max_file_mb must not exceed max_folder_mb',
  );

const controller = z.strictObject({
  socket: textSetting("path of the controller's socket, in place of one in the runtime folder"),
});

const HOST_LIST = 'must be a list of at most 64 hosts, such as ["car1", "pi@car2"]';
const fleet = z.strictObject({
  hosts: z
    .array(z.string({ error: HOST_LIST }).regex(/^[^-\s]\S*$/, HOST_LIST), { error: HOST_LIST })
    .max(64, HOST_LIST)
    .default([])
    .describe('the ssh hosts that "fleet", "estop --fleet" and "status --fleet" reach'),
  remote_command: textSetting('how to run roverdeck on a host, where --remote-command is not given'),
  stop_together: switchSetting(false, 'in the fleet console, an e-stop on any robot e-stops all the others'),
});

const KEY_LIST = 'must be a key in quotes, or a list of 1 to 8';
const keyList = z.union(
  [z.string().transform((key) => [key]), z.array(z.string()).min(1, KEY_LIST).max(8, KEY_LIST)],
  {
    error: KEY_LIST,
  },
);

const deviceTables = Object.fromEntries(DEVICES.map(({ id, settings }) => [id, settings]));

/** The config file's tables, bar [keys]. Flags are laid over the file before it is validated. */
export const TABLES: Readonly<Record<string, TableSchema>> = {
  ...deviceTables,
  drive,
  program,
  gamepad,
  screen,
  camera: cameraTable,
  recording,
  controller,
  fleet,
};

const ROBOT_NAME = 'must be a name of 1 to 32 characters, such as "car1"';

/** The file without [devices], whose tables are each validated by their kind. */
export const fileSchema = z.strictObject({
  version: z.literal(1, { error: 'must be 1; a higher one needs a newer roverdeck' }).default(1),
  robot: z
    .string({ error: ROBOT_NAME })
    .regex(/^[^\p{C}\p{Z}](?:[^\p{C}\p{Zl}\p{Zp}]{0,30}[^\p{C}\p{Z}])?$/u, ROBOT_NAME)
    .optional(),
  ...Object.fromEntries(Object.entries(deviceTables).map(([id, table]) => [id, table.prefault({})])),
  drive: drive.prefault({}),
  program: program.prefault({}),
  gamepad: gamepad.prefault({}),
  screen: screen.prefault({}),
  camera: cameraTable.prefault({}),
  recording: recording.prefault({}),
  controller: controller.prefault({}),
  fleet: fleet.prefault({}),
  keys: z.record(z.string(), keyList).default({}),
});

/** The table of the device that is named after each kind is there too: see `tableOf`. */
export type Settings = Readonly<z.infer<typeof fileSchema>> & {
  readonly devices?: Readonly<Record<string, DeviceSettings & Table & { readonly kind: string }>>;
  readonly obstacles?: Readonly<Record<string, ObstacleSettings>>;
  /** Simulated vehicles are in the demonstration's room, and guarded there. */
  readonly room?: boolean;
  /** What the file and the flags said, without defaults. A running controller is joined only if it agrees. */
  readonly stated?: { readonly devices: Readonly<Record<string, Table>>; readonly limitPercent?: number };
};

/** The robot's name, which is the host's unless the settings give one. */
export function robotOf({ robot }: Settings): string {
  return robot ?? printable(hostname(), 32);
}

export function tableOf(settings: Settings, name: string): DeviceSettings & Table {
  const tables: Table = settings;
  const table = tables[name];
  if (!isTable(table)) throw new Error(`the settings have no [${name}]`);
  return table;
}
