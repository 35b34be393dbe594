import { round } from '../../base/range.js';
import { printable } from '../../base/text.js';
import { now } from '../../base/time.js';
import { at, encode, numberAt, textAt } from './protocol.js';
import type { Settings, Telemetry } from './schema.js';

const ODOMETRY_STALE_MS = 1000;
/** Batteries and diagnostics are commonly published once a second, or less often. */
const SLOW_STALE_MS = 5000;
const MAX_COMPONENTS = 256;
const MAX_ALARMS = 4;
export const LEVELS = ['ok', 'warn', 'error', 'stale'] as const;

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
  #odometry: Dated<View['odometry']> | undefined;
  #battery: Dated<View['battery']> | undefined;
  /** Each node publishes only its own components, so they are gathered by name, oldest first. */
  readonly #components = new Map<string, { level: (typeof LEVELS)[number]; message: string; at: number }>();

  constructor(private readonly settings: Settings) {}

  subscriptions(): string[] {
    const { odometry_topic, battery_topic, diagnostics_topic } = this.settings;
    return [
      odometry_topic && encode.subscribe(odometry_topic, 'nav_msgs/Odometry', 100, 1),
      battery_topic && encode.subscribe(battery_topic, 'sensor_msgs/BatteryState', 500, 1),
      diagnostics_topic && encode.subscribe(diagnostics_topic, 'diagnostic_msgs/DiagnosticArray', 50, 20),
    ].filter(Boolean);
  }

  /** Tells whether the message made sense. */
  take(topic: string, msg: unknown): boolean {
    if (topic === this.settings.odometry_topic) return this.#takeOdometry(msg);
    if (topic === this.settings.battery_topic) return this.#takeBattery(msg);
    return topic === this.settings.diagnostics_topic && this.#takeDiagnostics(at(msg, 'status'));
  }

  view(): View {
    const [odometry, battery] = [this.#odometry, this.#battery];
    return {
      odometry: odometry ? { ...odometry.value, staleS: staleS(odometry.at, ODOMETRY_STALE_MS) } : null,
      battery: battery ? { ...battery.value, staleS: staleS(battery.at, SLOW_STALE_MS) } : null,
      diagnostics: this.#diagnostics(),
    };
  }

  alarms(): string[] {
    const percent = this.#battery?.value.percent ?? Infinity;
    const { low_battery_percent } = this.settings;
    return [
      ...(percent < low_battery_percent ? [`battery below ${low_battery_percent}%`] : []),
      ...[...this.#components]
        .filter(([, { level, at }]) => level === 'error' && staleS(at, SLOW_STALE_MS) === null)
        .map(([name]) => `${name} reports an error`)
        .sort()
        .slice(0, MAX_ALARMS),
    ];
  }

  #diagnostics(): View['diagnostics'] {
    if (this.#components.size === 0) return null;
    const all = [...this.#components].map(([name, { level, message, at }]) => ({
      name,
      level: staleS(at, SLOW_STALE_MS) === null ? level : 'stale',
      message,
    }));
    const problems = (['error', 'warn', 'stale'] as const).flatMap((wanted) =>
      all.filter(({ level }) => level === wanted).sort((a, b) => (a.name < b.name ? -1 : 1)),
    );
    return {
      ok: all.length - problems.length,
      notOk: problems.length,
      worst: problems[0] ?? null,
      staleS: staleS([...this.#components.values()].at(-1)!.at, SLOW_STALE_MS),
    };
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
    this.#odometry = { value, at: now() };
    return true;
  }

  #takeBattery(msg: unknown): boolean {
    if (at(msg, 'voltage') === undefined) return false;
    const share = numberAt(msg, 'percentage');
    // The field is defined as 0 to 1, and some robots fill it with 0 to 100.
    const percent = share === null || share < 0 ? null : round(share > 1.5 ? share : share * 100);
    this.#battery = { value: { volts: rounded(numberAt(msg, 'voltage'), 1), percent }, at: now() };
    return true;
  }

  #takeDiagnostics(statuses: unknown): boolean {
    if (!Array.isArray(statuses)) return false;
    for (const status of statuses.slice(0, MAX_COMPONENTS)) {
      const name = printable(textAt(status, 'name') ?? '', 60);
      // The level is a byte, which some ROS 2 bridges send as a character.
      const level = LEVELS[numberAt(status, 'level') ?? textAt(status, 'level')?.charCodeAt(0) ?? -1];
      if (!level) return false;
      this.#components.delete(name);
      this.#components.set(name, {
        level,
        message: printable(textAt(status, 'message') ?? '', 120),
        at: now(),
      });
      if (this.#components.size > MAX_COMPONENTS)
        this.#components.delete(this.#components.keys().next().value!);
    }
    return true;
  }
}
