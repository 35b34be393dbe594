/** The one key table. The footer, the help, the manual and the config's [keys] all come from it. */
import { suggest } from '../base/text.js';
import type { Control } from '../devices/controls.js';
import { DEVICES } from '../devices/index.js';
import type { Refusal } from '../safety/causes.js';
import { type Mode, unarmed } from '../safety/supervisor.js';

/** What decides whether a global key can be used. */
export interface Situation {
  readonly mode: Mode;
  readonly inControl: boolean;
  readonly hasVehicle: boolean;
  readonly hasProgram: boolean;
  readonly recording: boolean;
  readonly devices: readonly string[];
}

/** Why a key cannot be used: a refusal that the gate would give too, or something of the key's own. */
export type Obstacle = { readonly refusal: Refusal } | string;

interface GlobalKey {
  readonly keys: readonly string[];
  /** For the footer; keys with the same label share an entry, and those with none are only in the help. */
  readonly label?: string;
  readonly help: string;
  readonly drive?: { readonly forward: number; readonly turn: number };
  readonly focus?: string;
  /** It came after config files could move keys, so its default gives way to whatever a file chose. */
  readonly yields?: boolean;
  readonly why?: (situation: Situation) => Obstacle | undefined;
}

const inControl = (situation: Situation): Obstacle | undefined =>
  situation.inControl ? undefined : { refusal: 'observing' };

export function whyNoMotion(situation: Situation): Obstacle | undefined {
  const refusal = unarmed(situation);
  return inControl(situation) ?? (refusal && { refusal });
}

export function whyNoDriving(situation: Situation): Obstacle | undefined {
  return situation.hasVehicle ? whyNoMotion(situation) : 'no vehicle is configured';
}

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
    why: (situation) => (situation.inControl ? 'this console has control' : undefined),
  },
  arm: {
    keys: ['r'],
    label: 'arm',
    help: 'arm; with y, clear an e-stop',
    why: (situation) => inControl(situation) ?? (situation.mode === 'armed' ? 'already armed' : undefined),
  },
  disarm: { keys: ['esc'], label: 'disarm', help: 'close a dialog, else disarm', why: whyNoMotion },
  forward: drive(['w', 'up'], 1, 0, 'forward'),
  left: drive(['a', 'left'], 0, 1, 'left'),
  back: drive(['s', 'down'], -1, 0, 'back'),
  right: drive(['d', 'right'], 0, -1, 'right'),
  forward_left: drive(['q'], 1, 1, 'forward-left'),
  forward_right: drive(['e'], 1, -1, 'forward-right'),
  back_left: drive(['z'], -1, 1, 'back-left'),
  back_right: drive(['c'], -1, -1, 'back-right'),
  stop: { keys: ['x'], label: 'stop', help: 'stop the wheels, stay armed', why: whyNoMotion },
  hand_over: {
    keys: ['i'],
    label: 'program',
    help: 'hand over to a program',
    yields: true,
    why: (situation) =>
      situation.hasProgram ? whyNoMotion(situation) : 'no program is attached; see "roverdeck pipe --help"',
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
          devices.includes(id) ? undefined : `no ${title} is configured; start with --${id}`,
      },
    ]),
  ),
  next_panel: { keys: ['tab'], help: 'focus the next panel' },
  wire: { keys: ['v'], label: 'wire', help: "the device's latest frames" },
  marker: {
    keys: ['m'],
    label: 'marker',
    help: 'put a marker in the recording',
    why: ({ recording }) => (recording ? undefined : 'nothing is being recorded'),
  },
  help: { keys: ['?'], label: 'help', help: 'this help' },
};

/** They work everywhere and cannot be moved. */
export const FIXED = [
  { keys: ['space'], help: 'E-STOP, always' },
  { keys: ['ctrl+c'], help: 'make safe, then quit' },
  { keys: ['ctrl+z'], help: 'make safe, then suspend' },
];

const KEY_NAMES = [
  'up',
  'down',
  'left',
  'right',
  'enter',
  'tab',
  'esc',
  'backspace',
  'home',
  'end',
  'pageup',
  'pagedown',
];

export type Binding = GlobalKey & { readonly name: string };
export type PanelBinding = Control<unknown, unknown> & { readonly name: string };

export interface Bindings {
  readonly global: readonly Binding[];
  /** Everything that [keys] can move. */
  readonly all: readonly { name: string; keys: readonly string[]; help: string }[];
  /** The keys of a device's panel, or of one of its pages. */
  of(device: string, page?: string): readonly PanelBinding[];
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

function checkDistinct(bindings: readonly { name: string; keys: readonly string[] }[]): void {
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

/** The table with the config's changes. Throws a RangeError for an unknown name, a bad key or a clash. */
export function bindKeys(changes: Readonly<Record<string, readonly string[]>> = {}): Bindings {
  const chosen = Object.entries(changes).flatMap(([name, keys]) => keys.map((key) => checkKey(name, key)));
  const bind = <T extends { keys: readonly string[]; yields?: boolean }>(
    name: string,
    entry: T,
  ): T & { name: string } => ({
    ...entry,
    name,
    keys:
      changes[name]?.map((key) => checkKey(name, key)) ??
      entry.keys.filter((key) => !entry.yields || !chosen.includes(key)),
  });
  const global = Object.entries(GLOBAL).map(([name, entry]) => bind(name, entry));
  const onPages = global.filter(({ name }) => ['arm', 'disarm', 'help'].includes(name));
  const scopes = new Map<string, PanelBinding[]>();
  for (const { id, controls } of DEVICES) {
    for (const [page, list] of Object.entries({ '': controls.panel, ...controls.pages })) {
      const bound = list.map((control) => bind(`${id}_${control.id}`, control));
      checkDistinct([...(page === '' ? global : onPages), ...bound]);
      scopes.set(`${id}/${page}`, bound);
    }
  }
  const all = new Map([...global, ...[...scopes.values()].flat()].map((binding) => [binding.name, binding]));
  for (const name of Object.keys(changes).filter((candidate) => !all.has(candidate))) {
    if (/^e_?stop$/.test(name))
      throw new RangeError(`keys.${name}: the e-stop is always Space and cannot be moved; remove this line`);
    throw new RangeError(`keys.${name} is not an action; ${suggest(name, [...all.keys()])}`);
  }
  return { global, all: [...all.values()], of: (device, page = '') => scopes.get(`${device}/${page}`) ?? [] };
}
