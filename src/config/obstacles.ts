/** The [obstacles.NAME] tables. Each turns the obstacle limit on for the device of that name. */
import * as z from 'zod';
import { decimal } from '../base/range.js';
import { suggest } from '../base/suggest.js';
import { printable } from '../base/text.js';
import { numberSetting, switchSetting, wholeSetting } from '../devices/fields.js';
import { kindOf } from '../devices/index.js';
import type { Configured } from './devices.js';
import { isTable, type Table } from './toml-file.js';

function metres(min: number, max: number, about: string): z.ZodNumber {
  const error = `must be a number from ${min} to ${max}`;
  return z.number({ error }).min(min, { error }).max(max, { error }).describe(about);
}

export const obstacleTable = z
  .strictObject({
    front_m: metres(-10, 10, 'from the scanner to the front of the body'),
    back_m: metres(-10, 10, 'from the scanner to the back of the body'),
    width_m: metres(0.02, 10, 'width of the body'),
    margin_m: numberSetting(0.03, 5, 0.15, 'the gap to keep'),
    brake_mps2: numberSetting(0.05, 20, 1, 'how hard it slows by itself when told to stop, at worst'),
    delay_ms: wholeSetting(
      0,
      2000,
      150,
      'from a command to the wheels, and from a beam to its scan being sent',
    ),
    max_age_ms: wholeSetting(100, 2000, 500, 'a scan this old stops motion'),
    creep_mps: numberSetting(0.02, 1, 0.15, 'speed where the scanner does not look, and under the override'),
    pivot_m: metres(
      -10,
      10,
      'the point that it turns about, ahead of the scanner; the middle of the body if left out',
    ).optional(),
    scanner_left_m: numberSetting(-5, 5, 0, 'how far the scanner is to the left of the centre line'),
    turned_deg: numberSetting(-360, 360, 0, "how far the scanner's zero is turned to the left of ahead"),
    upside_down: switchSetting(false, 'the scanner is mounted upside down'),
  })
  .refine(
    ({ front_m, back_m }) => front_m + back_m >= 0.02,
    'front_m and back_m must add up to the length of the body',
  )
  .refine(
    ({ front_m, back_m, pivot_m }) => pivot_m === undefined || (pivot_m <= front_m && pivot_m >= -back_m),
    'pivot_m must lie within the body, from -back_m to front_m',
  );
export type ObstacleSettings = z.infer<typeof obstacleTable>;

const EXAMPLE = 'write [obstacles.NAME] with the name of a vehicle, and front_m, back_m and width_m below';

function checkDevice(name: string, devices: readonly Configured[]): void {
  const where = `[obstacles.${printable(name, 40)}]`;
  const used = devices.filter(({ settings }) => settings.address !== undefined);
  const device = devices.find(({ id }) => id === name);
  if (!device) {
    const vehicles = (used.length > 0 ? used : devices).filter((each) => kindOf(each)?.vehicle);
    throw new RangeError(
      `${where}: no device has that name; ${suggest(
        name,
        vehicles.map(({ id }) => id),
      )}`,
    );
  }
  if (!kindOf(device)?.vehicle) throw new RangeError(`${where}: that is not a vehicle; remove this table`);
  const meant = !used.includes(device) && used.find(({ kind }) => kind === name);
  if (meant) throw new RangeError(`${where}: name the device, not its kind; write [obstacles.${meant.id}]`);
}

function checkValues(name: string, table: Table): ObstacleSettings {
  const { data, error } = obstacleTable.safeParse(table);
  if (data) return data;
  const issue = error.issues.find(({ code }) => code === 'unrecognized_keys') ?? error.issues[0]!;
  if (issue.code === 'unrecognized_keys') {
    const [key = ''] = issue.keys;
    const fix = suggest(key, Object.keys(obstacleTable.shape));
    throw new RangeError(`obstacles.${name}.${printable(key, 40)} is not a setting; ${fix}`);
  }
  if (issue.path.length === 0) throw new RangeError(`[obstacles.${name}] ${issue.message}`);
  const key = String(issue.path[0]);
  const value = table[key];
  if (value === undefined)
    throw new RangeError(`[obstacles.${name}] needs ${key}; measure the body from the scanner, in metres`);
  const fix = typeof value === 'string' && !Number.isNaN(decimal(value)) ? '; leave out the quotes' : '';
  const got = typeof value === 'number' ? value : printable(JSON.stringify(value), 60);
  throw new RangeError(`obstacles.${name}.${key} ${issue.message}, got ${got}${fix}`);
}

/** Throws a RangeError that names the fix. Only an adapter knows whether it has a scale: see `requireScale`. */
export function obstacleTables(
  tables: unknown,
  devices: readonly Configured[],
): Record<string, ObstacleSettings> {
  if (!isTable(tables)) throw new RangeError(`obstacles must hold a table for each vehicle; ${EXAMPLE}`);
  const entries = Object.entries(tables).map(([name, table]): [string, ObstacleSettings] => {
    if (!isTable(table)) throw new RangeError(`obstacles.${printable(name, 40)} must be a table; ${EXAMPLE}`);
    checkDevice(name, devices);
    return [name, checkValues(name, table)];
  });
  return Object.fromEntries(entries);
}
