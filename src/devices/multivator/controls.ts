import { type Action, type Control, type Controls, stepper } from '../controls.js';
import { SETTING_NAMES, SETTINGS } from './board-settings.js';
import { CORN_BETWEEN_ROWS, LANES, line, plantBit, PLANTS, SPRAYERS, TILLERS } from './protocol.js';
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
  ({ state }: Telemetry): string | undefined =>
    state?.mode === mode ? undefined : `needs ${mode} mode, and the mode is ${state?.mode ?? 'unknown'}`;

const jog = (way: 'up' | 'down', key: string): Key => ({
  id: `jog_${way}`,
  keys: [key],
  label: 'jog',
  help: `hold: jog ${way}`,
  moves: true,
  why: (telemetry, ui) =>
    onSprayer(ui) ? 'only tillers and the hitch jog' : needs('Diagnostics')(telemetry),
  run: (_, ui) => ({ hold: `Jog ${ui.part === 0 ? 'Hitch' : `Tiller[${maskOf(ui)}]`} ${way}` }),
});

const switchTo = (mode: Mode, key: string, label: string): Key => ({
  id: mode.toLowerCase(),
  keys: [key],
  label,
  help: `switch to ${mode} mode`,
  moves: true,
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
  {
    id: 'mark',
    keys: ['l'],
    label: 'mark',
    help: 'mark it, to act on several',
    why: (_, ui) => (ui.part === 0 ? 'only tillers and sprayers form sets' : undefined),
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
      if (!onSprayer(ui))
        return {
          ask: 'Target height (some boards run on until STOP)',
          min: 0,
          max: 100,
          answer: (height) => setLift(ui, height),
        };
      const anyOn = state!.sprayers.some(({ on }, id) => on && maskOf(ui) & (1 << id));
      return { send: line.setSprayers(maskOf(ui), !anyOn) };
    },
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
      plantBit(ui.lane, ui.plant) & CORN_BETWEEN_ROWS ? 'corn between rows would lower a tiller' : undefined,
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
      settings[SETTING_NAMES[ui.setting]!] === null ? 'this board does not have it' : undefined,
    run(_, ui) {
      const name = SETTING_NAMES[ui.setting]!;
      const { unit, min, max } = SETTINGS[name];
      return {
        ask: `${name} in ${unit}`,
        min,
        max,
        answer: (value) => ({ send: line.setSetting(name, value) }),
      };
    },
  },
];

export const controls: Controls<Telemetry, Ui> = {
  initial: { part: 0, marked: 0, lane: 0, plant: 0, digits: 0, setting: 0 },
  panel,
  pages: { 'Process pad': pad, Settings: editor },
};
