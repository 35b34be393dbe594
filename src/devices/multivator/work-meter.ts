/**
 * Works out what each sprayer and tiller did, from the commands and the board's settings. The polled states miss
 * too much to give the times, and serve as a check.
 */
import { indexes, round } from '../../base/range.js';
import { asBuffer } from '../../base/text.js';
import type { ColumnOf, PartWork, WorkMeter } from '../vitals.js';
import { BLANK } from './board-settings.js';
import { NOTHING_PROCESSED, withMessage } from './processed.js';
import { SPRAYERS, TILLERS } from './protocol.js';
import type { Telemetry } from './schema.js';
import { Spells } from './spells.js';
import type { Mode } from './types.js';
import { TIMING, type Timing, windowsFor } from './windows.js';

const NAMES = [
  ...indexes(SPRAYERS).map((id) => `sprayer ${id}`),
  ...indexes(TILLERS).map((id) => `tiller ${id}`),
];

/** Polls are 200 ms apart and are recorded every 100 ms, so a spell can look this much longer or shorter. */
const POLLING_ERROR_MS = 300;
/** For this long after a SetMode, a poll or a reply may still tell of the mode before it. */
const OVERTAKEN_MS = 1000;

const NOTES = {
  untimed:
    "Some Process messages came before the board's settings were known, so their work is not in the times.",
  estopped:
    "Work was commanded after an e-stop. It happened only if the board's latch had been reset, which cannot be read.",
  unpolled: 'The board could not be polled for part of the run, so the polled times may be short.',
  disagree:
    'Where the polls disagree, another client may have commanded the board, or its firmware times its work differently.',
};

export class MultivatorMeter implements WorkMeter<Telemetry> {
  readonly #polled: Spells[];
  /** By the specification, ProcessRaiseHitch ends all work until ProcessLowerHitch. The known firmware goes on. */
  readonly #pausing: Spells[];
  readonly #goingOn: Spells[];
  readonly #notes = new Set<string>();
  #settings: Telemetry['settings'] = {};
  #mode: Mode | undefined;
  #modeSetAtMs = -Infinity;
  #hitchRaised = false;
  #estopped = false;
  #processed = NOTHING_PROCESSED;

  constructor(columnOf: ColumnOf) {
    const parts = (): Spells[] => NAMES.map(() => new Spells(columnOf));
    [this.#polled, this.#pausing, this.#goingOn] = [parts(), parts(), parts()];
  }

  /** Jogs and making safe are no one-off commands, so these lines are taken from the wire. */
  sent(bytes: Uint8Array, atMs: number): void {
    for (const line of asBuffer(bytes).toString('latin1').split('\n')) {
      const [, mode] = /^SetMode (Processing|Diagnostics)$/.exec(line) ?? [];
      const [, sprayers, state] = /^DiagSet Sprayer\[([\dA-F]{2})]=(ON|OFF)$/.exec(line) ?? [];
      const [, tillers, target] = /^DiagSet Tiller\[([1-7])]=(\d+|STOP)$/.exec(line) ?? [];
      if (line === 'Estop') this.#estopped = true;
      if (mode) {
        this.#enter(mode as Mode, atMs);
        this.#modeSetAtMs = atMs;
      }
      if (this.#mode !== 'Diagnostics') continue;
      if (sprayers) this.#set(parseInt(sprayers, 16), state === 'ON', atMs);
      if (tillers) this.#set(Number(tillers) << SPRAYERS, this.#isLow(Number(target)), atMs);
    }
  }

  accepted(command: string, atMs: number): void {
    const text = command.trim();
    if (text === 'ProcessRaiseHitch') for (const part of this.#pausing) part.set(false, atMs);
    if (/^Process(Raise|Lower)Hitch$/.test(text)) this.#hitchRaised = text === 'ProcessRaiseHitch';
    const [, hex] = /^Process #([\dA-Fa-f]{5})$/.exec(text) ?? [];
    if (!hex) return;
    const digits = parseInt(hex, 16);
    this.#processed = withMessage(this.#processed, digits, atMs);
    this.#learnMode('Processing', atMs);
    if (this.#mode === 'Processing') this.#schedule(digits, atMs);
  }

  sample(telemetry: Telemetry | undefined, atMs: number): void {
    const state = telemetry?.staleS === null ? telemetry.state : null;
    if (telemetry) this.#settings = telemetry.settings;
    // A board that loses its last client e-stops itself.
    else this.#endAll(atMs);
    if (!state && this.#mode !== undefined) this.#notes.add(NOTES.unpolled);
    const working = [
      ...(state?.sprayers.map(({ on }) => on) ?? []),
      ...(state?.tillers.map(({ target }) => this.#isLow(Number(target))) ?? []),
    ];
    this.#polled.forEach((part, index) => part.set(working[index] ?? false, atMs));
    if (!state) return;
    const isFirst = this.#mode === undefined;
    this.#learnMode(state.mode, atMs);
    // What was switched on before the run began goes on into it.
    if (isFirst && state.mode === 'Diagnostics')
      working.forEach((on, index) => this.#set(1 << index, on, atMs));
  }

  finish(endMs: number): ReturnType<WorkMeter['finish']> {
    this.#endAll(endMs);
    for (const part of this.#polled) part.set(false, endMs);
    const errorMs = (parts: Spells[]): number =>
      parts.reduce((sum, { totalMs }, index) => sum + Math.abs(totalMs - this.#polled[index]!.totalMs), 0);
    const commanded = errorMs(this.#pausing) < errorMs(this.#goingOn) ? this.#pausing : this.#goingOn;
    const parts = commanded.map(({ totalMs, count }, index): PartWork => {
      const polledMs = this.#polled[index]!.totalMs;
      return {
        name: NAMES[index]!,
        workedS: round(totalMs / 1000, 2),
        spells: count,
        polledS: round(polledMs / 1000, 1),
        agrees: Math.abs(totalMs - polledMs) <= count * POLLING_ERROR_MS,
      };
    });
    if (parts.some(({ agrees }) => !agrees)) this.#notes.add(NOTES.disagree);
    return {
      work: { messages: this.#processed.count, plants: this.#processed.plants, parts },
      strips: commanded.map(({ columns }, index) => ({ name: NAMES[index]!, columns })),
      notes: [...this.#notes],
    };
  }

  /** Whether a tiller's target is nearer its lowered height than its raised one. STOP, as NaN, is not. */
  #isLow(target: number): boolean {
    const lowered = this.#settings['TillerLoweredHeight'] ?? BLANK;
    const raised = this.#settings['TillerRaisedHeight'] ?? BLANK;
    return target < (lowered < raised && raised <= 100 ? (lowered + raised) / 2 : 50);
  }

  #learnMode(mode: Mode, atMs: number): void {
    if (mode !== this.#mode && atMs - this.#modeSetAtMs > OVERTAKEN_MS) this.#enter(mode, atMs);
  }

  /** SetMode cancels all work, even when the mode does not change. */
  #enter(mode: Mode, atMs: number): void {
    this.#mode = mode;
    this.#hitchRaised = false;
    this.#endAll(atMs);
  }

  #endAll(atMs: number): void {
    this.#set(-1, false, atMs);
  }

  /** `mask` has a bit for each of `NAMES`. */
  #set(mask: number, working: boolean, atMs: number): void {
    if (working && this.#estopped) this.#notes.add(NOTES.estopped);
    for (const parts of [this.#pausing, this.#goingOn])
      parts.forEach((part, index) => mask & (1 << index) && part.set(working, atMs));
  }

  #schedule(digits: number, atMs: number): void {
    if (TIMING.some((name) => typeof this.#settings[name] !== 'number'))
      return void this.#notes.add(NOTES.untimed);
    if (this.#estopped) this.#notes.add(NOTES.estopped);
    const { sprayers, tillers } = windowsFor(digits, this.#settings as Timing);
    [...sprayers, ...tillers].forEach((after, index) => {
      if (!after) return;
      const window = { fromMs: atMs + after.fromMs, toMs: atMs + after.toMs };
      this.#goingOn[index]!.add(window, atMs);
      if (!this.#hitchRaised) this.#pausing[index]!.add(window, atMs);
    });
  }
}
