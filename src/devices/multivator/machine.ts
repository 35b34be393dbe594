import { BLANK, SETTING_NAMES } from './board-settings.js';
import type { Lift, Mode, SettingName, Target } from './types.js';
import { type Window, windowsFor } from './windows.js';

interface Part {
  /** When it is scheduled to work: a tiller lowered, a sprayer on. */
  windows: Window[];
}

export interface SimulatedLift extends Part {
  height: number;
  target: Target;
}

const MAX_WINDOWS = 32;
const HITCH_TRAVEL_MS = 4000;

/** The simulated multivator's moving parts and their schedule. */
export class Machine {
  mode: Mode = 'Unset';
  readonly settings: Record<SettingName, number> = {
    Precision: 400,
    KeepAliveTimeout: 2000,
    ResponseDelay: 2000,
    TillerAccuracy: 2,
    TillerRaiseTime: 1500,
    TillerLowerTime: 1500,
    TillerLoweredHeight: 10,
    TillerRaisedHeight: 90,
    HitchLoweredHeight: 20,
    HitchRaisedHeight: 80,
    HitchAccuracy: 2,
  };
  readonly hitch: SimulatedLift = { height: 80, target: 'STOP', windows: [] };
  readonly tillers: SimulatedLift[] = [0, 1, 2].map(() => ({ height: 90, target: 'STOP', windows: [] }));
  readonly sprayers: (Part & { on: boolean })[] = Array.from({ length: 8 }, () => ({
    on: false,
    windows: [],
  }));
  /** False between ProcessRaiseHitch and ProcessLowerHitch. */
  working = true;
  #clockMs = 0;

  constructor(private readonly faults: ReadonlySet<string>) {}

  /** Makes it a board that was never set up. No lift moves until its accuracy has been written. */
  erase(): void {
    for (const name of SETTING_NAMES) this.settings[name] = BLANK;
  }

  setMode(mode: Mode): void {
    this.mode = mode;
    this.working = true;
    this.cancelWork();
  }

  cancelWork(): void {
    for (const part of [...this.tillers, ...this.sprayers]) part.windows = [];
    for (const sprayer of this.sprayers) sprayer.on = false;
    for (const tiller of this.tillers) tiller.target = 'STOP';
    this.#followSchedule();
  }

  process(digits: number): void {
    if (!this.working) return;
    const schedule = (part: Part, after: Window | undefined): void => {
      if (!after) return;
      const window = { fromMs: this.#clockMs + after.fromMs, toMs: this.#clockMs + after.toMs };
      const last = part.windows.at(-1);
      if (last && (last.toMs >= window.fromMs || part.windows.length >= MAX_WINDOWS)) {
        part.windows.splice(-1, 1, { fromMs: last.fromMs, toMs: window.toMs });
      } else part.windows.push(window);
    };
    const { tillers, sprayers } = windowsFor(digits, this.settings);
    this.tillers.forEach((tiller, id) => schedule(tiller, tillers[id]));
    this.sprayers.forEach((sprayer, id) => schedule(sprayer, sprayers[id]));
    this.#followSchedule();
  }

  until({ windows: [next] }: Part): number | undefined {
    return next && Math.round((next.fromMs > this.#clockMs ? next.fromMs : next.toMs) - this.#clockMs);
  }

  report(lift: SimulatedLift): Lift {
    return {
      height: Math.round(lift.height),
      dh: this.#direction(lift),
      target: lift.target,
      until: this.until(lift),
    };
  }

  tick(elapsedMs: number, powered: boolean): void {
    this.#clockMs += elapsedMs;
    this.#followSchedule();
    if (!powered) return;
    for (const lift of [this.hitch, ...this.tillers]) {
      const dh = this.#direction(lift);
      const tillerMs = dh > 0 ? this.settings.TillerRaiseTime : this.settings.TillerLowerTime;
      const step = (100 * elapsedMs) / Math.max(1, lift === this.hitch ? HITCH_TRAVEL_MS : tillerMs);
      const end = this.faults.has('ignores-height') ? 50 + 50 * dh : Number(lift.target);
      if (dh !== 0) lift.height += dh * Math.min(step, Math.abs(end - lift.height));
    }
  }

  #direction(lift: SimulatedLift): number {
    if (lift.target === 'STOP' || lift.target === BLANK) return 0;
    if (this.faults.has('ignores-height')) return lift.target < 50 ? -1 : 1;
    const accuracy = lift === this.hitch ? this.settings.HitchAccuracy : this.settings.TillerAccuracy;
    return Math.abs(lift.target - lift.height) <= accuracy ? 0 : Math.sign(lift.target - lift.height);
  }

  #followSchedule(): void {
    if (this.mode !== 'Processing') return;
    const isDue = (part: Part): boolean => {
      part.windows = part.windows.filter(({ toMs }) => toMs > this.#clockMs);
      return (part.windows[0]?.fromMs ?? Infinity) <= this.#clockMs;
    };
    const { TillerLoweredHeight, TillerRaisedHeight } = this.settings;
    for (const tiller of this.tillers)
      tiller.target = isDue(tiller) ? TillerLoweredHeight : TillerRaisedHeight;
    for (const sprayer of this.sprayers) sprayer.on = isDue(sprayer);
  }
}
