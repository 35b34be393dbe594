/** The one key table. The footer, the help, the manual and the config's [keys] all come from it. */
import { suggest } from '../base/suggest.js';
import type { Control, Hindrance } from '../devices/controls.js';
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

interface GlobalKey {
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

const GLOBAL: Readonly<Record<string, GlobalKey>> = {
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
function globalFor(devices: readonly NamedDevice[]): typeof GLOBAL {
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

const WIRE: Readonly<Record<string, GlobalKey>> = {
  wire_pause: { keys: ['p', 'enter'], label: 'pause', help: 'pause, or follow again', yields: true },
  wire_newer: { keys: ['j', 'down'], label: 'scroll', help: 'a newer frame', yields: true },
  wire_older: { keys: ['k', 'up'], label: 'scroll', help: 'an older frame', yields: true },
  wire_polling: { keys: ['h'], label: 'polling', help: 'hide or show routine polling', yields: true },
};

const CHECK: Readonly<Record<string, GlobalKey>> = {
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

const ARROWS = ['up', 'down', 'left', 'right'];
const KEY_NAMES = [...ARROWS, 'enter', 'tab', 'esc', 'backspace', 'home', 'end', 'pageup', 'pagedown'];

export type Binding = GlobalKey & { readonly name: string };
export type PanelBinding = Control<unknown, object> & { readonly name: string };

interface Named {
  readonly name: string;
  readonly keys: readonly string[];
  readonly yields?: boolean;
}

/** The keys that are live together. */
export interface Scope<Own> {
  readonly own: readonly Own[];
  /** Each global action, with those of its keys that work here. */
  readonly global: readonly Binding[];
}

export interface Bindings {
  readonly global: readonly Binding[];
  /** Everything that [keys] can move. */
  readonly all: readonly (Named & { readonly help: string })[];
  readonly wire: Scope<Binding>;
  readonly check: Scope<Binding>;
  /** A device's panel, or one of its pages. */
  of(device: string, page?: string): Scope<PanelBinding>;
}

function checkKey(name: string, typed: string): string {
  const key = typed === ' ' ? 'space' : typed.trim().toLowerCase();
  if (FIXED.some(({ keys }) => keys.includes(key)))
    throw new RangeError(`keys.${name}: ${key} cannot be moved; choose another key`);
  if (/^[!-~]$/.test(key) || KEY_NAMES.includes(key)) return key;
  throw new RangeError(
    `keys.${name}: "${typed}" is not a key; use one ASCII character or ${KEY_NAMES.join(', ')}`,
  );
}

function checkDistinct(bindings: readonly Named[]): void {
  const owners = new Map<string, string>();
  for (const { name, keys } of bindings) {
    for (const key of keys) {
      const owner = owners.get(key) ?? name;
      if (owner !== name)
        throw new RangeError(`keys.${owner} and keys.${name} are both "${key}"; move one of them`);
      owners.set(key, name);
    }
  }
}

const without = <T extends Named>(binding: T, taken: readonly string[]): T => ({
  ...binding,
  keys: binding.keys.filter((key) => !taken.includes(key)),
});

/** A drive action gives up the arrow that it has by default, unless that would leave it no key. */
function sparingArrows(binding: Binding): Binding {
  const spared = without(
    binding,
    (GLOBAL[binding.name]?.keys ?? []).filter((key) => ARROWS.includes(key)),
  );
  return spared.keys.length > 0 ? spared : binding;
}

/** The table with the config's changes. Throws a RangeError for an unknown name, a bad key or a clash. */
export function bindKeys(
  changes: Readonly<Record<string, readonly string[]>> = {},
  devices: readonly NamedDevice[] = [],
): Bindings {
  const chosen = (name: string): string[] | undefined => changes[name]?.map((key) => checkKey(name, key));
  /** A default that yields gives way to the keys in `taken`, and to what the file chose for its own kind. */
  const bind = <T extends Named>(entries: readonly T[], taken: readonly string[]): T[] => {
    const claimed = [...taken, ...entries.flatMap(({ name }) => chosen(name) ?? [])];
    return entries.map((entry) => {
      const keys = chosen(entry.name);
      return keys ? { ...entry, keys } : without(entry, entry.yields ? claimed : []);
    });
  };
  const named = (table: typeof GLOBAL): Binding[] =>
    Object.entries(table).map(([name, entry]) => ({ ...entry, name }));
  const keysOf = (bindings: readonly Named[]): string[] => bindings.flatMap(({ keys }) => keys);

  const global = bind(
    named(globalFor(devices)),
    Object.keys(changes).flatMap((name) => chosen(name)!),
  );
  const lettered = global.map(sparingArrows);
  const panel = <T extends Named>(entries: readonly T[], around: readonly Binding[]): Scope<T> => {
    const own = bind(entries, keysOf(around));
    checkDistinct([...around, ...own]);
    return { own, global: around };
  };
  /** While a page is open, its keys hide global ones, other than those that lead out of it. */
  const page = <T extends Named>(entries: readonly T[]): Scope<T> => {
    const own = bind(entries, keysOf(lettered));
    checkDistinct([...global.filter(({ name }) => ['arm', 'disarm', 'help'].includes(name)), ...own]);
    return { own, global: lettered.map((binding) => without(binding, keysOf(own))) };
  };

  const [wire, check] = [page(named(WIRE)), page(named(CHECK))];
  const scopes = new Map<string, Scope<PanelBinding>>();
  for (const { id, controls } of DEVICES) {
    const prefixed = (list: typeof controls.panel): PanelBinding[] =>
      list.map((control) => ({ ...control, name: `${id}_${control.id}` }));
    scopes.set(`${id}/`, panel(prefixed(controls.panel), controls.takesArrows ? lettered : global));
    for (const [title, list] of Object.entries(controls.pages))
      scopes.set(`${id}/${title}`, page(prefixed(list)));
  }
  const everything = [
    ...global,
    ...[wire, check, ...scopes.values()].flatMap(({ own }): readonly (Binding | PanelBinding)[] => own),
  ];
  const all = new Map(everything.map((binding) => [binding.name, binding]));
  for (const name of Object.keys(changes).filter((candidate) => !all.has(candidate))) {
    if (/^e_?stop$/.test(name))
      throw new RangeError(`keys.${name}: the e-stop is always Space and cannot be moved; remove this line`);
    throw new RangeError(`keys.${name} is not an action; ${suggest(name, [...all.keys()])}`);
  }
  return {
    global,
    wire,
    check,
    all: [...all.values()],
    of: (device, title = '') =>
      scopes.get(`${devices.find(({ id }) => id === device)?.kind ?? device}/${title}`)!,
  };
}

/** The keys for a controller's devices. A focus key that the config gives to some other device is left out. */
export function bindKeysFor(
  devices: readonly NamedDevice[],
  changes: Readonly<Record<string, readonly string[]>>,
): Bindings {
  const global = globalFor(devices);
  const relevant = Object.entries(changes).filter(([name]) => !name.startsWith('focus_') || name in global);
  return bindKeys(Object.fromEntries(relevant), devices);
}
