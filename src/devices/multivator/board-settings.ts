import { wholeInRange } from '../../base/range.js';
import { suggest } from '../../base/suggest.js';
import type { SettingName } from './types.js';

/** What every setting reads on a board that was never set up. */
export const BLANK = 65535;
/** A shorter watchdog cannot be fed reliably, and 0 holds the e-stop on across reboots. */
const SHORTEST_WATCHDOG_MS = 500;
const LONGEST_SENSIBLE_WATCHDOG_MS = 5000;

interface Range {
  readonly unit: 'ms' | '%';
  readonly min: number;
  readonly max: number;
}

const time: Range = { unit: 'ms', min: 0, max: 65535 };
const percent: Range = { unit: '%', min: 0, max: 100 };

export const SETTINGS: Readonly<Record<SettingName, Range>> = {
  Precision: time,
  KeepAliveTimeout: { ...time, min: SHORTEST_WATCHDOG_MS },
  ResponseDelay: time,
  TillerAccuracy: percent,
  TillerRaiseTime: time,
  TillerLowerTime: time,
  TillerLoweredHeight: percent,
  TillerRaisedHeight: percent,
  HitchLoweredHeight: percent,
  HitchRaisedHeight: percent,
  // Not in the paper: a board may refuse it.
  HitchAccuracy: percent,
};

export const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

export function settingName(name: string): SettingName {
  if (Object.hasOwn(SETTINGS, name)) return name as SettingName;
  throw new RangeError(`${name} is not a setting; ${suggest(name, SETTING_NAMES)}`);
}

export function checkSetting(name: SettingName, value: number): number {
  const { min, max } = SETTINGS[settingName(name)];
  return wholeInRange(name, value, min, max);
}

export function settingWarnings(values: Readonly<Record<string, number | null>>): string[] {
  const warnings: string[] = [];
  if (SETTING_NAMES.some((name) => SETTINGS[name] === percent && values[name] === BLANK)) {
    warnings.push('blank settings, so the hitch may not move; set them ("roverdeck settings apply")');
  }
  const watchdogMs = values['KeepAliveTimeout'] ?? SHORTEST_WATCHDOG_MS;
  if (watchdogMs < SHORTEST_WATCHDOG_MS || watchdogMs > LONGEST_SENSIBLE_WATCHDOG_MS) {
    const danger = watchdogMs < SHORTEST_WATCHDOG_MS ? 'too short to feed' : 'too long to protect';
    warnings.push(`watchdog of ${watchdogMs} ms is ${danger}; set KeepAliveTimeout to 2000`);
  }
  return warnings;
}
