/**
 * A profile as it is once read and checked: plain data, which the ledger and recordings store as they find it.
 * This is format version 1, so a field may be added and never changed. docs/reference/profiles.md explains each.
 */
import type { FramingName } from './framings.js';

export const MAX_READINGS = 12;
export const MAX_EXTRAS = 8;

export interface Probe {
  /** Left out for a board that speaks unasked. */
  readonly send?: string | undefined;
  /** Several, where versions of its firmware differ. */
  readonly answer: readonly string[];
}

export interface ReadingScale {
  /** The reading that this is another form of. Only its scale is its own. */
  readonly as?: string | undefined;
  readonly scale?: number | undefined;
  readonly unit?: string | undefined;
  readonly low?: number | undefined;
  readonly high?: number | undefined;
  /** For a wheel: the speed, or the change in a second, up to which it counts as standing. */
  readonly still?: number | undefined;
}

export interface Extra {
  readonly send: readonly string[];
  readonly stop: readonly string[];
}

export interface Profile {
  readonly version: 1;
  readonly title: string;
  readonly baud: number;
  readonly framing?: 'lines' | FramingName | undefined;
  readonly line_end?: string | undefined;
  readonly resync?: string | undefined;
  readonly gap_ms?: number | undefined;
  readonly bus_address?: number | undefined;
  readonly settle_ms?: number | undefined;
  readonly start?: readonly string[] | undefined;
  readonly drive: readonly string[];
  readonly stop: readonly string[];
  readonly max: number;
  readonly centre?: number | undefined;
  readonly turn_max?: number | undefined;
  readonly turn_centre?: number | undefined;
  readonly decimals?: number | undefined;
  readonly dead_band?: number | undefined;
  readonly steered?: boolean | undefined;
  readonly full_speed_mps?: number | undefined;
  readonly track_m?: number | undefined;
  readonly turn_radius_m?: number | undefined;
  readonly watchdog_ms: number;
  readonly lost_ms?: number | undefined;
  readonly ack?: string | undefined;
  readonly refusal?: string | undefined;
  readonly ignore?: readonly string[] | undefined;
  /** The first one's answers show that the board is there. */
  readonly probe?: readonly Probe[] | undefined;
  readonly readings?: Readonly<Record<string, ReadingScale>> | undefined;
  readonly extras?: Readonly<Record<string, Extra>> | undefined;
}

/** What the config loader adds to a board's settings. */
export interface Loaded {
  readonly profile_data?: Profile;
}

/** What is simulated when no profile is named. The config loader lets no real board go without one. */
const DEMONSTRATION: Profile = {
  version: 1,
  title: 'Demo rover',
  baud: 57_600,
  line_end: '\n',
  drive: ['m {left} {right}'],
  stop: ['m 0 0'],
  max: 255,
  full_speed_mps: 1,
  track_m: 0.3,
  watchdog_ms: 500,
  ack: 'ok',
  probe: [{ send: '?', answer: ['state {battery} {left_speed} {right_speed}'] }],
  readings: { left_speed: { unit: 'm/s' }, right_speed: { unit: 'm/s' } },
  extras: { light: { send: ['l 1'], stop: ['l 0'] } },
};

export function profileOf({ profile_data }: Loaded = {}): Profile {
  return profile_data ?? DEMONSTRATION;
}

/** How a board shows that it is there. */
export function voiceOf({ probe }: Profile): 'answers' | 'unasked' | 'mute' {
  if (!probe?.[0]) return 'mute';
  return probe[0].send === undefined ? 'unasked' : 'answers';
}

/** The readings that roverdeck understands, each with its usual unit. */
export const KNOWN_READINGS: Readonly<Record<string, string>> = {
  battery: 'V',
  current: 'A',
  temperature: '°C',
  speed: '',
  left_speed: '',
  right_speed: '',
  count: '',
  left_count: '',
  right_count: '',
};

/** For the reading of a wheel: which output drives it, and whether it counts the way gone. */
export function wheelOf(name: string): { side: 0 | 1; counts: boolean } | undefined {
  const found = /^(left_|right_)?(speed|count)$/.exec(name);
  return found ? { side: found[1] === 'right_' ? 1 : 0, counts: found[2] === 'count' } : undefined;
}

export const isMetric = (unit: string | undefined): boolean => unit === 'm' || unit === 'm/s';
