import { type Action, type Control, type Controls, type Hindrance, stepper } from '../controls.js';
import { SETTING_NAMES, SETTINGS } from './board-settings.js';
import {
  CORN_BETWEEN_ROWS,
  LANES,
  line,
  partsNamed,
  plantBit,
  PLANTS,
  SPRAYERS,
  TILLERS,
} from './protocol.js';
import type { Telemetry } from './schema.js';
import type { Mode, Target } from './types.js';

export interface Ui {
  /** The cursor: 0 is the hitch, then the tillers, then the sprayers. */
  readonly part: number;
  /** One bit per part. */
  readonly marked: number;
  readonly lane: number;
  readonly plant: number;
  /** The five digits of the Process pad. */
  readonly digits: number;
  readonly setting: number;
}

const FIRST_TILLER = 1;
export const FIRST_SPRAYER = FIRST_TILLER + TILLERS;

export const liftName = (part: number): string => (part === 0 ? 'hitch' : `tiller ${part - FIRST_TILLER}`);

type Key = Control<Telemetry, Ui>;

/** The marked parts of the cursor's kind, or else the one under the cursor, as the board's mask. */
function maskOf({ part, marked }: Ui): number {
  const [first, count] = part >= FIRST_SPRAYER ? [FIRST_SPRAYER, SPRAYERS] : [FIRST_TILLER, TILLERS];
  return (marked >> first) & ((1 << count) - 1) || 1 << (part - first);
}

const onSprayer = (ui: Ui): boolean => ui.part >= FIRST_SPRAYER;
const setLift = (ui: Ui, target: Target): Action<Ui> => ({
  send: ui.part === 0 ? line.setHitch(target) : line.setTillers(maskOf(ui), target),
});

const needs =
  (mode: Mode) =>
  ({ state }: Telemetry): Hindrance | undefined =>
    state?.mode === mode
      ? undefined
      : {
          text: `needs ${mode} mode, not ${state?.mode ?? 'an unknown one'}`,
          fix: mode.toLowerCase(),
          to: 'switch',
        };

/** The parts as the panel lays them out: a row for each lift, and the sprayers in two rows. */
const ROWS = [[0], [1], [2], [3], [4, 5, 6, 7], [8, 9, 10, 11]];

function below(part: number, by: number): number {
  const row = ROWS.findIndex((parts) => parts.includes(part));
  const next = ROWS[(row + by + ROWS.length) % ROWS.length]!;
  return next[ROWS[row]!.indexOf(part)] ?? next[0]!;
}

/** The next part to the left or right. It wraps round within the lifts, or within the sprayers. */
function beside(part: number, by: number): number {
  const [first, count] = part >= FIRST_SPRAYER ? [FIRST_SPRAYER, SPRAYERS] : [0, FIRST_SPRAYER];
  return first + ((part - first + by + count) % count);
}

const arrow = (way: string, move: typeof below, by: number): Key => ({
  id: `cursor_${way}`,
  keys: [way],
  help: 'move the cursor',
  yields: true,
  run: (_, ui) => ({ ui: { part: move(ui.part, by) } }),
});

function askHeight(ui: Ui): Action<Ui, Telemetry> {
  const chosen = ui.part === 0 ? 1 : maskOf(ui) << FIRST_TILLER;
  return {
    ask: `Height of ${ui.part === 0 ? 'the hitch' : partsNamed('tiller', maskOf(ui))}`,
    unit: '%',
    min: 0,
    max: 100,
    note: 'Some boards run on until STOP.',
    present({ state }) {
      const lifts = state ? [state.hitch, ...state.tillers].filter((_, part) => chosen & (1 << part)) : [];
      return new Set(lifts.map(({ height }) => height)).size === 1 ? lifts[0]!.height : null;
    },
    answer: (height) => setLift(ui, height),
  };
}

const jog = (way: 'up' | 'down', key: string): Key => ({
  id: `jog_${way}`,
  keys: [key],
  label: 'jog',
  help: `hold: jog ${way}`,
  moves: true,
  why: (telemetry, ui) =>
    onSprayer(ui)
      ? { text: 'only tillers and the hitch jog', fix: 'set', to: 'switch a sprayer' }
      : needs('Diagnostics')(telemetry),
  run: (_, ui) => ({ hold: `Jog ${ui.part === 0 ? 'Hitch' : `Tiller[${maskOf(ui)}]`} ${way}` }),
});

const switchTo = (mode: Mode, key: string, label: string): Key => ({
  id: mode.toLowerCase(),
  keys: [key],
  label,
  help: `switch to ${mode} mode`,
  moves: true,
  idle: ({ state }) => state?.mode === mode,
  run: () => ({ send: line.setMode(mode) }),
});

const processHitch = (way: 'Raise' | 'Lower', key: string): Key => ({
  id: `${way.toLowerCase()}_hitch`,
  keys: [key],
  label: way.toLowerCase(),
  help: `${way.toLowerCase()} the hitch in Processing`,
  moves: true,
  why: needs('Processing'),
  run: () => ({ send: `Process${way}Hitch` }),
});

const panel: Key[] = [
  switchTo('Diagnostics', 'f', 'diag'),
  switchTo('Processing', 'o', 'process'),
  ...stepper('part', FIRST_SPRAYER + SPRAYERS, ['k'], ['j']),
  arrow('up', below, -1),
  arrow('down', below, 1),
  arrow('left', beside, -1),
  arrow('right', beside, 1),
  {
    id: 'mark',
    keys: ['l'],
    label: 'mark',
    help: 'mark it, to act on several',
    why: (_, ui) =>
      ui.part === 0
        ? { text: 'only tillers and sprayers form sets', fix: 'next_part', to: 'go to one' }
        : undefined,
    run: (_, ui) => ({ ui: { marked: ui.marked ^ (1 << ui.part) } }),
  },
  {
    id: 'set',
    keys: ['enter'],
    label: 'set',
    help: 'set a height, toggle a sprayer',
    moves: true,
    why: needs('Diagnostics'),
    run({ state }, ui) {
      if (!onSprayer(ui)) return askHeight(ui);
      const anyOn = state!.sprayers.some(({ on }, id) => on && maskOf(ui) & (1 << id));
      return { send: line.setSprayers(maskOf(ui), !anyOn) };
    },
  },
  {
    id: 'spray',
    keys: ['b'],
    label: 'spray',
    help: 'switch a sprayer by its number',
    moves: true,
    yields: true,
    why: needs('Diagnostics'),
    run: ({ state }) => ({
      choose: 'Switch which sprayer (● is on)?',
      choices: state!.sprayers.map(({ on }, id) => ({
        digit: id,
        label: on ? '●' : '○',
        action: { send: line.setSprayers(1 << id, !on), ui: { part: FIRST_SPRAYER + id } },
      })),
    }),
  },
  jog('up', 'u'),
  jog('down', 'n'),
  {
    id: 'halt',
    keys: ['h'],
    label: 'stop',
    help: 'STOP it, or switch it off',
    why: needs('Diagnostics'),
    run: (_, ui) => (onSprayer(ui) ? { send: line.setSprayers(maskOf(ui), false) } : setLift(ui, 'STOP')),
  },
  {
    id: 'pad',
    keys: ['p'],
    label: 'pad',
    help: 'open the Process pad',
    idle: ({ state }) => state?.mode === 'Diagnostics',
    run: () => ({ page: 'Process pad' }),
  },
  {
    id: 'settings',
    keys: ['g'],
    label: 'setup',
    help: "edit the board's settings",
    run: () => ({ page: 'Settings' }),
  },
];

const pad: Key[] = [
  ...stepper('plant', PLANTS.length, ['k', 'up'], ['j', 'down']),
  ...stepper('lane', LANES.length, ['h', 'left'], ['l', 'right']),
  {
    id: 'toggle_plant',
    keys: ['enter'],
    label: 'toggle',
    help: 'toggle the plant in this lane',
    why: (_, ui) =>
      plantBit(ui.lane, ui.plant) & CORN_BETWEEN_ROWS
        ? { text: 'corn between rows would lower a tiller', fix: 'next_plant', to: 'choose a weed' }
        : undefined,
    run: (_, ui) => ({ ui: { digits: ui.digits ^ plantBit(ui.lane, ui.plant) } }),
  },
  {
    id: 'process',
    keys: ['p'],
    label: 'send',
    help: 'send the Process command',
    moves: true,
    why: needs('Processing'),
    run: (_, ui) => ({ send: line.process(ui.digits) }),
  },
  processHitch('Raise', 'u'),
  processHitch('Lower', 'n'),
  switchTo('Processing', 'o', 'process'),
];

const editor: Key[] = [
  ...stepper('setting', SETTING_NAMES.length, ['k', 'up'], ['j', 'down']),
  {
    id: 'edit_setting',
    keys: ['enter'],
    label: 'edit',
    help: 'write the setting and read it back',
    why: ({ settings }, ui) =>
      settings[SETTING_NAMES[ui.setting]!] === null
        ? { text: 'this board does not have it', fix: 'next_setting', to: 'choose another' }
        : undefined,
    run(_, ui) {
      const name = SETTING_NAMES[ui.setting]!;
      const { unit, min, max } = SETTINGS[name];
      return {
        ask: name,
        unit,
        min,
        max,
        present: ({ settings }) => settings[name] ?? null,
        answer: (value) => ({ send: line.setSetting(name, value) }),
      };
    },
  },
];

export const controls: Controls<Telemetry, Ui> = {
  initial: { part: 0, marked: 0, lane: 0, plant: 0, digits: 0, setting: 0 },
  panel,
  takesArrows: true,
  pages: { 'Process pad': pad, Settings: editor },
};
