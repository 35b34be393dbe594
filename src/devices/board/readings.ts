/** The latest of each value that a board reports, in the profile's units. */
import { round } from '../../base/range.js';
import { now } from '../../base/time.js';
import { isMetric, KNOWN_READINGS, type ReadingScale, wheelOf } from './profile.js';
import type { Protocol } from './protocol.js';
import type { Telemetry } from './schema.js';
import { ANYTHING, UNWANTED, type Values } from './templates.js';

const STALE_MS = 2000;
/** A count becomes a speed over at least this long, since answers are not evenly spaced. */
const RATE_MS = 180;
/** Where the profile gives no `still`: in m/s, and in the board's own unit. */
const [STILL_MPS, STILL_RAW] = [0.05, 10];
/** A count that seems to go this many times the full speed has wrapped round, or been reset. */
const IMPLAUSIBLE = 4;

interface Reading extends ReadingScale {
  readonly name: string;
  readonly unit: string;
  readonly wheel: ReturnType<typeof wheelOf>;
  latest?: { readonly value: number; readonly atMs: number };
  /** For a count: where its speed is being measured from. */
  mark?: Reading['latest'];
  /** For a wheel: in its unit, or its unit a second. */
  speed?: number | undefined;
}

/** The readings in a profile's answers, in their order there. */
export function readingsOf({ replies, profile }: Protocol): Reading[] {
  const names = replies
    .filter(({ meaning }) => meaning.type === 'answer')
    .flatMap(({ template }) => template.placeholders.map(({ name }) => name));
  return [...new Set(names)]
    .filter((name) => name !== UNWANTED && name !== ANYTHING && !profile.readings?.[name]?.as)
    .map((name) => {
      const given = profile.readings?.[name];
      return { ...given, name, unit: given?.unit ?? KNOWN_READINGS[name] ?? '', wheel: wheelOf(name) };
    });
}

const isFresh = ({ latest }: Reading): boolean => latest !== undefined && now() - latest.atMs < STALE_MS;

export class Readings {
  readonly #all: readonly Reading[];
  readonly #fullMps: number;
  readonly #scales: Readonly<Record<string, ReadingScale>>;

  constructor(protocol: Protocol) {
    this.#all = readingsOf(protocol);
    this.#fullMps = protocol.profile.full_speed_mps ?? Infinity;
    this.#scales = protocol.profile.readings ?? {};
  }

  take(values: Values): void {
    for (const [given, raw] of Object.entries(values)) {
      const { as: name = given, scale = 1 } = this.#scales[given] ?? {};
      const reading = this.#all.find((each) => each.name === name)!;
      const value = raw * scale;
      if (!(Math.abs(value) < 1e15)) continue;
      if (!isFresh(reading)) reading.mark = reading.speed = undefined;
      reading.latest = { value, atMs: now() };
      if (reading.wheel?.counts) this.#takeCount(reading);
      else if (reading.wheel) reading.speed = value;
    }
  }

  /** Whether any wheel is reported to turn. */
  get moving(): boolean {
    return this.#all.some((reading) => {
      const { speed = 0, unit, still = isMetric(unit) ? STILL_MPS : STILL_RAW } = reading;
      return isFresh(reading) && Math.abs(speed) > still;
    });
  }

  /** The speed of the wheel on an output, if it is reported in metres. */
  mps(side: 0 | 1): number | undefined {
    const measures = (reading: Reading): boolean =>
      reading.wheel?.side === side &&
      isMetric(reading.unit) &&
      isFresh(reading) &&
      reading.speed !== undefined;
    return this.#all.find(measures)?.speed;
  }

  view(): Telemetry['readings'] {
    return this.#all.map((reading) => {
      const { name, unit, latest } = reading;
      const staleS = latest && !isFresh(reading) ? round((now() - latest.atMs) / 1000) : null;
      return { name, value: latest ? round(latest.value, 3) : null, unit, staleS };
    });
  }

  alarms(): string[] {
    return this.#all.filter(isFresh).flatMap(({ name, unit, latest, low = -Infinity, high = Infinity }) => {
      if (latest!.value < low) return `${name} is under ${low} ${unit}`.trim();
      return latest!.value > high ? `${name} is over ${high} ${unit}`.trim() : [];
    });
  }

  #takeCount(reading: Reading): void {
    const latest = reading.latest!;
    const mark = (reading.mark ??= latest);
    if (latest.atMs - mark.atMs < RATE_MS) return;
    const speed = ((latest.value - mark.value) * 1000) / (latest.atMs - mark.atMs);
    if (!isMetric(reading.unit) || Math.abs(speed) < IMPLAUSIBLE * this.#fullMps) reading.speed = speed;
    reading.mark = latest;
  }
}
