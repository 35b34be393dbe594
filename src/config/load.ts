import { existsSync } from 'node:fs';
import type { z } from 'zod';
import { bindKeys } from './key-table.js';
import { DEVICES } from '../devices/index.js';
import { messageOf, UsageError } from '../base/errors.js';
import { decimal } from '../base/range.js';
import { suggest } from '../base/suggest.js';
import { defaultConfigFile } from '../base/folders.js';
import { expandHome, expandPath, isPath } from './paths.js';
import { fileSchema, type Settings, tableOf, TABLES } from './schema.js';
import { isTable, readToml, type Table } from './toml-file.js';

export type Flags = Readonly<Record<string, string | boolean | undefined>>;

/** Each flag that stands for a setting, with that setting's table and key. */
const SETTING_FLAGS: readonly { flag: string; table: string; key: string; numeric?: boolean }[] = [
  ...DEVICES.map(({ id }) => ({ flag: id, table: id, key: 'address' })),
  ...DEVICES.flatMap(({ id, flags = {} }) =>
    Object.entries(flags).map(([flag, key]) => ({ flag, table: id, key, numeric: true })),
  ),
  { flag: 'gamepad', table: 'gamepad', key: 'path' },
  { flag: 'socket', table: 'controller', key: 'socket' },
];

function unknownKey(table: string | undefined, key: string): string {
  const homes = Object.keys(TABLES).filter((name) => key in TABLES[name]!.shape);
  const choices = Object.keys((table === undefined ? fileSchema : TABLES[table]!).shape);
  const fix = homes.length > 0 ? `it belongs under [${homes.join('] or [')}]` : suggest(key, choices);
  return `${table === undefined ? '' : `${table}.`}${key} is not a setting; ${fix}`;
}

function explain(issue: z.core.$ZodIssue, tables: Table, file: string, flags: Flags): string {
  const [table, key] = issue.path.map(String);
  if (issue.code === 'unrecognized_keys') return `${file}: ${unknownKey(table, issue.keys[0]!)}`;
  const given = SETTING_FLAGS.filter((entry) => entry.table === table && flags[entry.flag] !== undefined);
  const flag = given.find((entry) => entry.key === key)?.flag;
  const custom = issue.code === 'custom';
  if (flag)
    return custom ? `--${flag}: ${issue.message}` : `--${flag} ${issue.message}, got "${flags[flag]}"`;
  if (custom && key === undefined) {
    const source =
      given
        .filter(({ numeric }) => numeric)
        .map((entry) => `--${entry.flag}`)
        .join(' with ') || file;
    return `${source}: [${table}] ${issue.message}`;
  }
  if (key === undefined && table !== 'version')
    return `${file}: ${table} must be a table; write [${table}] on a line of its own, with its settings below`;
  const name = issue.path.join('.');
  if (custom) return `${file}: ${name}: ${issue.message}`;
  const outer = tables[table!];
  const value = key !== undefined && isTable(outer) ? outer[key] : outer;
  const fix = typeof value === 'string' && !Number.isNaN(decimal(value)) ? '; leave out the quotes' : '';
  return `${file}: ${name} ${issue.message}, got ${typeof value === 'number' ? value : JSON.stringify(value)}${fix}`;
}

function blaming<T>(source: string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw new UsageError(`${source}: ${messageOf(error)}`);
  }
}

/** Lays the flags over a parsed file and validates the result. Throws a UsageError that names the fix. */
export function resolveSettings(fromFile: Table, file: string, flags: Flags): Settings {
  const tables = { ...fromFile };
  const set = (name: string, key: string, value: unknown): void => {
    const table = tables[name] ?? {};
    if (isTable(table)) tables[name] = { ...table, [key]: value };
  };
  if (flags['sim']) for (const { id } of DEVICES) set(id, 'address', undefined);
  if (flags['no-record'] || flags['record']) set('recording', 'enabled', !flags['no-record']);
  const given = SETTING_FLAGS.filter(({ flag }) => typeof flags[flag] === 'string');
  // Before the file's paths are read, so that one which a flag overrides cannot be in the way.
  for (const { table, key } of given) set(table, key, undefined);
  for (const [name, table] of Object.entries(tables)) {
    for (const [key, value] of Object.entries(isTable(table) ? table : {})) {
      if (isPath(name, key, value))
        set(
          name,
          key,
          blaming(`${file}: ${name}.${key}`, () => expandPath(value)),
        );
    }
  }
  for (const { flag, table, key, numeric } of given) {
    const value = String(flags[flag]);
    set(table, key, numeric ? decimal(value) : isPath(table, key, value) ? expandHome(value) : value);
  }

  const result = fileSchema.safeParse(tables);
  if (!result.success) {
    // A misspelt key comes first: it is often the reason for the other complaints.
    const { issues } = result.error;
    const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]!;
    throw new UsageError(explain(issue, tables, file, flags));
  }
  const settings = result.data;
  const addresses = DEVICES.map(({ id }) => tableOf(settings, id).address);
  const shared = DEVICES.filter(
    ({ defaultPort }, index) =>
      defaultPort === undefined &&
      ![undefined, 'sim'].includes(addresses[index]) &&
      addresses.filter((other) => other === addresses[index]).length > 1,
  );
  if (shared.length > 0)
    throw new UsageError(
      `${shared.map(({ id }) => id).join(' and ')} have the same address; give each its own port`,
    );
  blaming(file, () => bindKeys(settings.keys));
  return settings;
}

export function loadSettings(flags: Flags): Settings {
  const named = flags['config'];
  const file = typeof named === 'string' ? named : defaultConfigFile();
  return resolveSettings(named !== undefined || existsSync(file) ? readToml(file) : {}, file, flags);
}
