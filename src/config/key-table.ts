/** The one key table. The footer, the help, the manual and the config's [keys] all come from it. */
import type { Hindrance } from '../devices/controls.js';
import { DEVICES, digitOf, type Named as NamedDevice } from '../devices/index.js';
import type { Refusal } from '../safety/causes.js';
import { type Drive, type Mode, unarmed } from '../safety/supervisor.js';

/** What decides whether a global key can be used. */
export interface Situation {
  readonly mode: Mode;
  readonly inControl: boolean;
  readonly hasVehicle: boolean;
  readonly hasProgram: boolean;
  /** The driven vehicle has an obstacle limit. */
  readonly guarded?: boolean;
  readonly recording: boolean;
  /** `lacking`: a fresh picture is required, and there is none. */
  readonly camera?: 'named' | 'lacking' | undefined;
  readonly devices: readonly string[];
}

/** Why a key cannot be used: a refusal that the gate would give too, or something of the key's own. */
export type Obstacle = { readonly refusal: Refusal } | Hindrance;

export interface GlobalKey {
  readonly keys: readonly string[];
  /** For the footer; keys with the same label share an entry, and those with none are only in the help. */
  readonly label?: string;
  readonly help: string;
  readonly drive?: Drive;
  readonly focus?: string;
  /** It came after config files could move keys, so its default gives way to whatever a file chose. */
  readonly yields?: boolean;
  /** The help lists it only where there is a camera. */
  readonly forCamera?: boolean;
  readonly why?: (situation: Situation) => Obstacle | undefined;
}

const inControl = (situation: Situation): Obstacle | undefined =>
  situation.inControl ? undefined : { refusal: 'observing' };

function whyNotArmed(situation: Situation): Obstacle | undefined {
  const refusal = unarmed(situation);
  return refusal && { refusal };
}

export function whyNoMotion(situation: Situation): Obstacle | undefined {
  return inControl(situation) ?? whyNotArmed(situation);
}

export function whyNoDriving(situation: Situation): Obstacle | undefined {
  return situation.hasVehicle ? whyNoMotion(situation) : { text: 'no vehicle is configured' };
}

const whyNotRecording = ({ recording }: Situation): Obstacle | undefined =>
  recording ? undefined : { text: 'nothing is being recorded' };

const whyNoCamera = ({ camera }: Situation): Obstacle | undefined =>
  camera ? undefined : { text: 'no camera is named; start with --camera URL, or --camera sim' };

const drive = (keys: string[], forward: number, turn: number, help: string): GlobalKey => ({
  keys,
  help: `hold: ${help}`,
  drive: { forward, turn },
  ...(forward * turn === 0 ? { label: 'drive' } : {}),
  why: whyNoDriving,
});

/** How many devices config format 1 began with. */
const FIRST_DEVICES = 4;

export const GLOBAL: Readonly<Record<string, GlobalKey>> = {
  take_control: {
    keys: ['t'],
    label: 'take control',
    help: 'take control; disarms first',
    why: (situation) => (situation.inControl ? { text: 'this console has control' } : undefined),
  },
  arm: {
    keys: ['r'],
    label: 'arm',
    help: 'arm; with y, clear an e-stop',
    why: (situation) =>
      inControl(situation) ??
      (situation.mode === 'armed' ? { text: 'already armed', fix: 'disarm', to: 'disarm' } : undefined) ??
      (situation.mode === 'disarmed' && situation.camera === 'lacking'
        ? { text: 'a fresh camera picture is required; its panel says what is wrong' }
        : undefined),
  },
  disarm: { keys: ['esc'], label: 'disarm', help: 'close a view, else disarm', why: whyNotArmed },
  forward: drive(['w', 'up'], 1, 0, 'forward'),
  left: drive(['a', 'left'], 0, 1, 'left'),
  back: drive(['s', 'down'], -1, 0, 'back'),
  right: drive(['d', 'right'], 0, -1, 'right'),
  forward_left: drive(['q'], 1, 1, 'forward-left'),
  forward_right: drive(['e'], 1, -1, 'forward-right'),
  back_left: drive(['z'], -1, 1, 'back-left'),
  back_right: drive(['c'], -1, -1, 'back-right'),
  stop: { keys: ['x'], label: 'stop', help: 'stop the wheels, stay armed', why: whyNotArmed },
  hand_over: {
    keys: ['i'],
    label: 'program',
    help: 'hand over to a program',
    yields: true,
    why: (situation) =>
      situation.hasProgram
        ? whyNoMotion(situation)
        : { text: 'no program is attached; see "roverdeck pipe --help"' },
  },
  override: {
    keys: ['!'],
    label: 'override',
    help: 'with y, creep past obstacles',
    yields: true,
    why: (situation) =>
      situation.guarded
        ? whyNoMotion(situation)
        : { text: 'this vehicle has no obstacle limit; an [obstacles] table in the config gives it one' },
  },
  faster: { keys: ['+', '='], label: 'limit', help: 'speed limit up 10%', why: inControl },
  slower: { keys: ['-'], label: 'limit', help: 'speed limit down 10%', why: inControl },
  ...Object.fromEntries(
    DEVICES.map(({ id, title }, index): [string, GlobalKey] => [
      `focus_${id}`,
      {
        keys: [`${index + 1}`],
        label: 'panel',
        help: `focus ${title}`,
        focus: id,
        yields: index >= FIRST_DEVICES,
        why: ({ devices }) =>
          devices.includes(id) ? undefined : { text: `no ${title} is configured; start with --${id}` },
      },
    ]),
  ),
  next_panel: { keys: ['tab'], help: 'focus the next panel' },
  wire: { keys: ['v'], label: 'wire', help: 'open or close the wire view' },
  marker: {
    keys: ['m'],
    label: 'marker',
    help: 'put a marker in the recording',
    why: whyNotRecording,
  },
  new_run: { keys: ['*'], help: 'start a new run, with a name', yields: true, why: whyNotRecording },
  camera_size: {
    keys: ['/'],
    label: 'camera',
    help: 'large or small camera picture',
    yields: true,
    forCamera: true,
    why: whyNoCamera,
  },
  camera_save: {
    keys: [';'],
    help: 'save the picture; a marker',
    yields: true,
    forCamera: true,
    why: (situation) => whyNoCamera(situation) ?? whyNotRecording(situation),
  },
  check: {
    keys: ['#'],
    label: 'check',
    help: 'guided check of this device',
    yields: true,
    why: inControl,
  },
  log_older: { keys: ['pageup'], help: 'scroll the log', yields: true },
  log_newer: { keys: ['pagedown'], help: 'scroll the log', yields: true },
  help: { keys: ['?'], label: 'help', help: 'this help' },
};

/** The global keys, with a focus key for each device that has a name of its own. */
export function globalFor(devices: readonly NamedDevice[]): typeof GLOBAL {
  const own = devices.filter(({ id }) => !(`focus_${id}` in GLOBAL));
  const digits = own.flatMap(({ id }) => digitOf(id, devices) ?? []);
  const entries = Object.entries(GLOBAL).map(([name, entry]): [string, GlobalKey] => [
    name,
    entry.focus ? { ...entry, keys: entry.keys.filter((key) => !digits.includes(key)) } : entry,
  ]);
  const added = own.map(({ id }, index): [string, GlobalKey] => [
    `focus_${id}`,
    { keys: digits.slice(index, index + 1), label: 'panel', help: `focus ${id}`, focus: id, yields: true },
  ]);
  entries.splice(Object.keys(GLOBAL).indexOf('next_panel'), 0, ...added);
  return Object.fromEntries(entries);
}

export const WIRE: Readonly<Record<string, GlobalKey>> = {
  wire_pause: { keys: ['p', 'enter'], label: 'pause', help: 'pause, or follow again', yields: true },
  wire_newer: { keys: ['j', 'down'], label: 'scroll', help: 'a newer frame', yields: true },
  wire_older: { keys: ['k', 'up'], label: 'scroll', help: 'an older frame', yields: true },
  wire_polling: { keys: ['h'], label: 'polling', help: 'hide or show routine polling', yields: true },
};

export const CHECK: Readonly<Record<string, GlobalKey>> = {
  check_move: { keys: ['u'], help: 'hold: move the part', yields: true },
  check_skip: { keys: ['n'], help: 'skip a step, or start again', yields: true },
  check_back: { keys: ['b'], help: 'go back, or redo a run', yields: true },
};

/** They work everywhere and cannot be moved. */
export const FIXED = [
  { keys: ['space'], help: 'E-STOP, always' },
  { keys: ['ctrl+c'], help: 'make safe, then quit' },
  { keys: ['ctrl+z'], help: 'make safe, then suspend' },
];
