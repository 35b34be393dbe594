import { round } from '../../base/range.js';
import { now } from '../../base/time.js';
import { Diagnostics } from './diagnostics.js';
import { at, numberAt } from './json.js';
import { type Topics, topicsOf } from './names.js';
import type { Settings, Telemetry } from './schema.js';

const ODOMETRY_STALE_MS = 1000;
/** Batteries and diagnostics are commonly published once a second, or less often. */
const SLOW_STALE_MS = 5000;
/** Odometry below these is taken for noise. */
const RESTING = { mps: 0.03, radps: 0.06 };
/** A battery that is reported from 0 to 1 can read a little over 1 when it is full. */
const MOST_SHARE = 1.5;

type View = Pick<Telemetry, 'odometry' | 'battery' | 'diagnostics'>;
type Dated<T> = { readonly value: Omit<NonNullable<T>, 'staleS'>; readonly at: number };

function staleS(heardAt: number, limitMs: number): number | null {
  return now() - heardAt > limitMs ? round((now() - heardAt) / 1000) : null;
}

function rounded(value: number | null, places: number): number | null {
  return value === null ? null : round(value, places);
}

/** The latest of what the robot publishes about itself, all of it optional. */
export class Readings {
  /** The battery has been seen to count from 0 to 100, so that its 1 is nearly empty and not full. */
  countsToHundred = false;
  /** From the latest odometry, left positive. */
  sidewaysMps: number | null = null;
  #odometry: Dated<View['odometry']> | undefined;
  #battery: Dated<View['battery']> | undefined;
  readonly #diagnostics = new Diagnostics();
  readonly #topics: Topics;

  constructor(private readonly settings: Settings) {
    this.#topics = topicsOf(settings);
  }

  get hasFreshOdometry(): boolean {
    return now() - (this.#odometry?.at ?? -Infinity) <= ODOMETRY_STALE_MS;
  }

  /** What odometry that is fresh, and was heard after that time, shows. A speed that is missing shows no rest. */
  motionAfter(timeMs: number): 'moving' | 'resting' | 'unknown' {
    if (!this.hasFreshOdometry || this.#odometry!.at <= timeMs) return 'unknown';
    const { mps, radps } = this.#odometry!.value;
    if (Math.hypot(mps ?? 0, this.sidewaysMps ?? 0) > RESTING.mps || Math.abs(radps ?? 0) > RESTING.radps)
      return 'moving';
    return [mps, radps, this.sidewaysMps].includes(null) ? 'unknown' : 'resting';
  }

  /** Tells whether the message made sense. */
  take(topic: string, msg: unknown): boolean {
    if (topic === this.#topics.odometry) return this.#takeOdometry(msg);
    if (topic === this.#topics.battery) return this.#takeBattery(msg);
    const statuses = at(msg, 'status');
    if (topic !== this.#topics.diagnostics || !Array.isArray(statuses)) return false;
    this.#diagnostics.take(statuses);
    return true;
  }

  view(): View {
    const [odometry, battery, { heardAtMs }] = [this.#odometry, this.#battery, this.#diagnostics];
    return {
      odometry: odometry ? { ...odometry.value, staleS: staleS(odometry.at, ODOMETRY_STALE_MS) } : null,
      battery: battery ? { ...battery.value, staleS: staleS(battery.at, SLOW_STALE_MS) } : null,
      diagnostics:
        heardAtMs === undefined
          ? null
          : { ...this.#diagnostics.summary(), staleS: staleS(heardAtMs, SLOW_STALE_MS) },
    };
  }

  alarms(): string[] {
    const percent = this.#battery?.value.percent ?? Infinity;
    const { low_battery_percent } = this.settings;
    return [
      ...(percent < low_battery_percent ? [`battery below ${low_battery_percent}%`] : []),
      ...this.#diagnostics.alarms(),
    ];
  }

  #takeOdometry(msg: unknown): boolean {
    const [pose, twist] = [at(msg, 'pose', 'pose'), at(msg, 'twist', 'twist')];
    if (!pose || !twist) return false;
    const [x, y, z, w] = ['x', 'y', 'z', 'w'].map((axis) => numberAt(pose, 'orientation', axis) ?? NaN);
    const yaw = Math.atan2(2 * (w! * z! + x! * y!), 1 - 2 * (y! ** 2 + z! ** 2));
    const value = {
      mps: rounded(numberAt(twist, 'linear', 'x'), 3),
      radps: rounded(numberAt(twist, 'angular', 'z'), 3),
      xM: rounded(numberAt(pose, 'position', 'x'), 2),
      yM: rounded(numberAt(pose, 'position', 'y'), 2),
      headingDeg: Number.isNaN(yaw) ? null : round((yaw * 180) / Math.PI),
    };
    this.sidewaysMps = rounded(numberAt(twist, 'linear', 'y'), 3);
    this.#odometry = { value, at: now() };
    return true;
  }

  #takeBattery(msg: unknown): boolean {
    if (at(msg, 'voltage') === undefined) return false;
    const percent = this.#percentIn(msg);
    this.#battery = { value: { volts: rounded(numberAt(msg, 'voltage'), 1), percent }, at: now() };
    return true;
  }

  /** The field is defined as 0 to 1, and some drivers fill it with 0 to 100. */
  #percentIn(msg: unknown): number | null {
    const given = numberAt(msg, 'percentage');
    if (given === null || given < 0 || given > 100 * MOST_SHARE) return null;
    // Where the charge is given too, it tells a nearly empty battery from a full one.
    const share = (numberAt(msg, 'charge') || NaN) / (numberAt(msg, 'capacity') || NaN);
    this.countsToHundred ||= given > MOST_SHARE || (given >= 0.5 && share > 0 && share < 0.05);
    const full = this.settings.battery_full || (this.countsToHundred ? 100 : 1);
    return Math.min(100, round((given / full) * 100));
  }
}
