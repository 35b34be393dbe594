/** The firmware wraps numbers and matches commands by prefix, so every line is built and checked here. */
import { decimal, indexes, wholeInRange } from '../../base/range.js';
import type { CommandKind } from '../../safety/supervisor.js';
import { trueOrFalse } from '../options.js';
import { unknownCommand } from '../words.js';
import { checkSetting, settingName } from './board-settings.js';
import type { Lift, Mode, Plant, SettingName, Sprayer, Target } from './types.js';

export const DEFAULT_PORT = 8010;
/** Including the line end. The tail of a longer line would be run as a command. */
export const MAX_LINE_BYTES = 63;
export const TILLERS = 3;
export const SPRAYERS = 8;
/** In the order of their bits. */
export const PLANTS: readonly Plant[] = ['foxtail', 'cocklebur', 'ragweed', 'corn'];
/** In the order of their digits. */
export const LANES = ['tiller 0', 'left row', 'tiller 1', 'right row', 'tiller 2'];
/** The paper says that corn is ignored between rows, but the firmware lowers a tiller onto it. */
export const CORN_BETWEEN_ROWS = 0x80808;

export const usage = [
  'Estop',
  'KeepAlive',
  'SetMode Processing|Diagnostics',
  'GetState Mode|Hitch|Tiller[0-2]|Sprayer[0-7]|Configuration[NAME]',
  'SetConfig NAME=VALUE',
  'DiagSet Hitch|Tiller[1-7]=0-100|STOP',
  'DiagSet Sprayer[01-FF]=ON|OFF',
  'Process #XXXXX',
  'ProcessRaiseHitch',
  'ProcessLowerHitch',
  'Jog Hitch|Tiller[1-7] up|down',
  'Jog Sprayer[01-FF] on',
];

const hexDigits = (value: number, count: number): string =>
  value.toString(16).toUpperCase().padStart(count, '0');
const target = (value: Target): Target => (value === 'STOP' ? value : wholeInRange('height', value, 0, 100));

export const line = {
  setMode(mode: string): string {
    if (mode === 'Processing' || mode === 'Diagnostics') return `SetMode ${mode}`;
    throw new RangeError(`mode must be Processing or Diagnostics, got ${mode}`);
  },
  getTiller: (id: number): string => `GetState Tiller[${wholeInRange('tiller', id, 0, TILLERS - 1)}]`,
  getSprayer: (id: number): string => `GetState Sprayer[${wholeInRange('sprayer', id, 0, SPRAYERS - 1)}]`,
  getSetting: (name: SettingName): string => `GetState Configuration[${settingName(name)}]`,
  setSetting: (name: SettingName, value: number): string => `SetConfig ${name}=${checkSetting(name, value)}`,
  setHitch: (value: Target): string => `DiagSet Hitch=${target(value)}`,
  setTillers: (mask: number, value: Target): string =>
    `DiagSet Tiller[${wholeInRange('the tiller mask (1, 2 and 4 are tillers 0, 1 and 2)', mask, 1, 7)}]=${target(value)}`,
  setSprayers: (mask: number, on: boolean): string =>
    `DiagSet Sprayer[${hexDigits(wholeInRange('the sprayer mask (bit 0 is sprayer 0)', mask, 1, 255), 2)}]=${trueOrFalse('on', on) ? 'ON' : 'OFF'}`,
  process(digits: number): string {
    if (wholeInRange('Process value', digits, 0, 0xfffff) & CORN_BETWEEN_ROWS) {
      throw new RangeError('digits 1, 3 and 5 must be 0–7: the corn bit between rows would lower a tiller');
    }
    return `Process #${hexDigits(digits, 5)}`;
  },
};

/** Processing has no stop of its own, and a mode change leaves the hitch driving. */
export const MAKE_SAFE = [
  line.setMode('Diagnostics'),
  line.setSprayers(0xff, false),
  line.setTillers(7, 'STOP'),
  line.setHitch('STOP'),
];

export function plantBit(lane: number, plant: number): number {
  return 1 << (4 * (LANES.length - 1 - lane) + plant);
}

export interface Request {
  readonly kind: CommandKind | 'held' | 'estop';
  /** Exactly what goes on the wire, without the line end. */
  readonly line: string;
  /** For a jog, the line that ends it. */
  readonly stopLine?: string;
  /** For a Process message, its five digits as one number. */
  readonly digits?: number;
  readonly setting?: { readonly name: SettingName; readonly value: number };
}

const readTarget = (text: string): Target => (text === 'STOP' ? text : decimal(text));
const setLift = (mask: string | undefined, value: Target): string =>
  mask === undefined ? line.setHitch(value) : line.setTillers(decimal(mask), value);

const GRAMMAR: readonly [RegExp, (...groups: string[]) => Request][] = [
  [/^Estop$/, () => ({ kind: 'estop', line: 'Estop' })],
  [/^(KeepAlive|GetState (?:Mode|Hitch))$/, (text) => ({ kind: 'query', line: text })],
  [/^(Process(?:Raise|Lower)Hitch)$/, (text) => ({ kind: 'motion', line: text })],
  [/^SetMode (\w+)$/, (mode) => ({ kind: 'motion', line: line.setMode(mode) })],
  [/^GetState Tiller\[(.*)]$/, (id) => ({ kind: 'query', line: line.getTiller(decimal(id)) })],
  [/^GetState Sprayer\[(.*)]$/, (id) => ({ kind: 'query', line: line.getSprayer(decimal(id)) })],
  [
    /^GetState Configuration\[(\w+)]$/,
    (name) => ({ kind: 'query', line: line.getSetting(settingName(name)) }),
  ],
  [
    /^SetConfig (\w+)=(.*)$/,
    (name, value) => {
      const setting = { name: settingName(name), value: decimal(value) };
      return { kind: 'setting', line: line.setSetting(setting.name, setting.value), setting };
    },
  ],
  [
    /^DiagSet (?:Hitch|Tiller\[(.*)])=(.*)$/,
    (mask, value) => ({ kind: value === 'STOP' ? 'stop' : 'motion', line: setLift(mask, readTarget(value)) }),
  ],
  [
    /^DiagSet Sprayer\[([\dA-Fa-f]+)]=(ON|OFF)$/,
    (mask, state) => ({
      kind: state === 'ON' ? 'motion' : 'stop',
      line: line.setSprayers(parseInt(mask, 16), state === 'ON'),
    }),
  ],
  [
    /^Process #([\dA-Fa-f]{5})$/,
    (hex) => ({ kind: 'motion', line: line.process(parseInt(hex, 16)), digits: parseInt(hex, 16) }),
  ],
  [
    // A jog targets an end of travel, which moves the right way whether or not the firmware honours the height.
    /^Jog (?:Hitch|Tiller\[(.*)]) (up|down)$/,
    (mask, way) => ({
      kind: 'held',
      line: setLift(mask, way === 'up' ? 100 : 0),
      stopLine: setLift(mask, 'STOP'),
    }),
  ],
  [
    /^Jog Sprayer\[([\dA-Fa-f]+)] on$/,
    (mask) => ({
      kind: 'held',
      line: line.setSprayers(parseInt(mask, 16), true),
      stopLine: line.setSprayers(parseInt(mask, 16), false),
    }),
  ],
];

export function parseRequest(text: string): Request {
  if (/[\r\n]/.test(text)) throw new RangeError('a command must not hold a line break');
  const bytes = Buffer.byteLength(text) + 1;
  if (bytes > MAX_LINE_BYTES)
    throw new RangeError(`a line must be at most ${MAX_LINE_BYTES} bytes with its line end, got ${bytes}`);
  for (const [pattern, build] of GRAMMAR) {
    const match = pattern.exec(text.trim());
    if (match) return build(...match.slice(1));
  }
  throw unknownCommand(text, usage);
}

/** What a request sets going. Make-safe stops them all alike, so the name is only for the operator. */
export function partOf({ line }: Request): string {
  const part = /Hitch|Tiller|Sprayer/.exec(line)?.[0];
  return { Hitch: 'hitch', Tiller: 'tillers', Sprayer: 'sprayers' }[part ?? ''] ?? 'processing';
}

/** The board's mask in the panel's words: "tiller 0", "sprayers 1, 3". */
export function partsNamed(kind: 'tiller' | 'sprayer', mask: number): string {
  const ids = indexes(SPRAYERS).filter((id) => mask & (1 << id));
  return `${kind}${ids.length > 1 ? 's' : ''} ${ids.join(', ')}`;
}

/** A request in words, for the log. Its bit masks would be mistaken for part numbers. */
export function inWords({ line, stopLine }: Request): string {
  const [, tillers, sprayers, value] =
    /^DiagSet (?:Hitch|Tiller\[(.)]|Sprayer\[(..)])=(\w+)$/.exec(line) ?? [];
  if (value === undefined) return line;
  if (sprayers)
    return `${stopLine ? 'jog ' : ''}${partsNamed('sprayer', parseInt(sprayers, 16))} ${value.toLowerCase()}`;
  const part = tillers ? partsNamed('tiller', Number(tillers)) : 'hitch';
  if (stopLine) return `jog ${part} ${value === '0' ? 'down' : 'up'}`;
  return `${part} ${value === 'STOP' ? value : `to ${value}%`}`;
}

export function isRefusal(text: string): boolean {
  return /^(PARSE )?ERROR\b/.test(text);
}

const isSmallWhole = (value: unknown): value is number =>
  typeof value === 'number' && Number.isInteger(value) && Math.abs(value) <= 2 ** 32;

/** Each reader gives `undefined` for a reply of another shape. */
export const read = {
  mode: (text: string): Mode | undefined =>
    (['Unset', 'Processing', 'Diagnostics'] as const).find((mode) => mode === text),
  setting: (text: string): number | undefined =>
    /^\d{1,5}$/.test(text) && Number(text) <= 65535 ? Number(text) : undefined,
  sprayer: (text: string): Sprayer | undefined => {
    const match = /^(ON|OFF)(?: (-?\d{1,10}))?$/.exec(text);
    if (!match) return undefined;
    return { on: match[1] === 'ON', ...(match[2] === undefined ? {} : { until: Number(match[2]) }) };
  },
  lift: (text: string): Lift | undefined => {
    try {
      const reply: unknown = JSON.parse(text);
      const { height, target, dh, until }: Record<string, unknown> =
        typeof reply === 'object' ? { ...reply } : {};
      if (!isSmallWhole(height) || !isSmallWhole(dh) || Math.abs(dh) > 1) return undefined;
      if (target !== 'STOP' && !isSmallWhole(target)) return undefined;
      return { height, target, dh, ...(isSmallWhole(until) ? { until } : {}) };
    } catch {
      return undefined;
    }
  },
};

/** Whether `reply` is a successful answer to `request`. */
export function answers(request: string, reply: string): boolean {
  const query = /^GetState ([A-Za-z]+)/.exec(request)?.[1];
  if (query === undefined) return reply === '';
  const reader = { Mode: read.mode, Configuration: read.setting, Sprayer: read.sprayer }[query] ?? read.lift;
  return reader(reply) !== undefined;
}
