import { existsSync } from 'node:fs';
import type { z } from 'zod';
import { bindKeys } from './bind-keys.js';
import { DEVICES } from '../devices/index.js';
import { messageOf, UsageError } from '../base/errors.js';
import { decimal } from '../base/range.js';
import { cutAtUrl } from '../base/text.js';
import { suggest } from '../base/suggest.js';
import { defaultConfigFile } from '../base/folders.js';
import { expandHome, expandPath, isPath } from './paths.js';
import { devicesInUse, devicesOf } from './devices.js';
import { checkTogether, type NamedTable, namedTables } from './named-devices.js';
import { withDeviceFiles } from './device-files.js';
import { obstacleTables } from './obstacles.js';
import { fileSchema, type Settings, TABLES } from './schema.js';
import { isTable, readToml, type Table } from './toml-file.js';

export type Flags = Readonly<Record<string, string | boolean | undefined>>;

/** Each flag that stands for a setting, with that setting's table and key. */
const SETTING_FLAGS: readonly { flag: string; table: string; key: string; numeric?: boolean }[] = [
  ...DEVICES.map(({ id }) => ({ flag: id, table: id, key: 'address' })),
  ...DEVICES.flatMap(({ id, flags = {} }) =>
    Object.entries(flags).map(([flag, key]) => ({ flag, table: id, key, numeric: true })),
  ),
  { flag: 'profile', table: 'board', key: 'profile' },
  { flag: 'gamepad', table: 'gamepad', key: 'path' },
  { flag: 'camera', table: 'camera', key: 'url' },
  { flag: 'socket', table: 'controller', key: 'socket' },
];

function unknownKey(table: string | undefined, key: string): string {
  if (key === 'robot')
    return `${table}.robot is not a setting; move it to the top of the file, above every table`;
  const homes = Object.keys(TABLES).filter((name) => key in TABLES[name]!.shape);
  const choices =
    table === undefined
      ? [...Object.keys(fileSchema.shape), 'devices', 'obstacles']
      : Object.keys(TABLES[table]!.shape);
  const fix = homes.length > 0 ? `it belongs under [${homes.join('] or [')}]` : suggest(key, choices);
  return `${table === undefined ? '' : `${table}.`}${key} is not a setting; ${fix}`;
}

function explain(issue: z.core.$ZodIssue, tables: Table, file: string, flags: Flags): string {
  const [table, key] = issue.path.map(String);
  if (issue.code === 'unrecognized_keys') return `${file}: ${unknownKey(table, issue.keys[0]!)}`;
  if (table === 'robot' && flags['robot'] !== undefined) return `--robot ${issue.message}`;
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
  if (key === undefined && table !== 'version' && table !== 'robot')
    return `${file}: ${table} must be a table; write [${table}] on a line of its own, with its settings below`;
  const name = issue.path.join('.');
  if (custom) return `${file}: ${name}: ${issue.message}`;
  const outer = tables[table!];
  const value = key !== undefined && isTable(outer) ? outer[key] : outer;
  const fix = typeof value === 'string' && !Number.isNaN(decimal(value)) ? '; leave out the quotes' : '';
  return `${file}: ${name} ${issue.message}, got ${typeof value === 'number' ? value : cutAtUrl(String(JSON.stringify(value)))}${fix}`;
}

function blaming<T>(source: string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw new UsageError(`${source}: ${messageOf(error)}`);
  }
}

/** A misspelt key comes first: it is often the reason for the other complaints. */
function firstIssue({ issues }: z.ZodError): z.core.$ZodIssue {
  return issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]!;
}

function withPaths(kind: string, table: Table, source: string): Table {
  const expand = (key: string, value: unknown): unknown =>
    isPath(kind, key, value) ? blaming(`${source}.${key}`, () => expandPath(value)) : value;
  return Object.fromEntries(Object.entries(table).map(([key, value]) => [key, expand(key, value)]));
}

function validNamed({ name, kind, table }: NamedTable, file: string): Table & { kind: string } {
  const { data, error } = kind.settings.safeParse(table);
  if (data) return { kind: kind.kind, ...data };
  const [issue, where] = [firstIssue(error), `devices.${name}`];
  if (issue.code !== 'unrecognized_keys')
    throw new UsageError(explain({ ...issue, path: [where, ...issue.path] }, { [where]: table }, file, {}));
  if (issue.keys[0] === 'robot') throw new UsageError(`${file}: ${unknownKey(where, 'robot')}`);
  const fix = suggest(issue.keys[0]!, Object.keys(kind.settings.shape));
  throw new UsageError(`${file}: ${where}.${issue.keys[0]} is not a setting of a ${kind.kind}; ${fix}`);
}

/** Lays the flags over a parsed file and validates the result. Throws a UsageError that names the fix. */
export function resolveSettings(
  { devices, obstacles, ...tables }: Table,
  file: string,
  flags: Flags,
): Settings {
  const set = (name: string, key: string, value: unknown): void => {
    const table = tables[name] ?? {};
    if (isTable(table)) tables[name] = { ...table, [key]: value };
  };
  const named: NamedTable[] = [];
  for (const { name, kind, table } of blaming(file, () => namedTables(devices))) {
    if (name !== kind.kind) {
      const chosen = flags['sim'] ? { ...table, address: 'sim' } : table;
      named.push({ name, kind, table: withPaths(kind.kind, chosen, `${file}: devices.${name}`) });
    } else if (tables[name] === undefined) tables[name] = table;
    else throw new UsageError(`${file}: [${name}] and [devices.${name}] are one device; keep one of the two`);
  }
  if (flags['robot'] !== undefined) tables['robot'] = flags['robot'];
  for (const { id } of flags['sim'] ? DEVICES : []) {
    if (typeof flags[id] === 'string' && flags[id] !== 'sim')
      throw new UsageError(
        `--sim never reaches a real device, so it cannot go with --${id} ${flags[id]}; leave one out`,
      );
    // A robot with named devices is simulated as it is configured. Otherwise the usual simulators are used.
    const table = tables[id];
    set(id, 'address', named.length > 0 && isTable(table) && 'address' in table ? 'sim' : undefined);
  }
  if (flags['sim'] && flags['profile']) set('board', 'address', 'sim');
  // A real camera would show nothing of the simulators.
  if (flags['sim'] && isTable(tables['camera']) && 'url' in tables['camera']) set('camera', 'url', 'sim');
  if (flags['no-record'] || flags['record']) set('recording', 'enabled', !flags['no-record']);
  const given = SETTING_FLAGS.filter(({ flag }) => typeof flags[flag] === 'string');
  // Before the file's paths are read, so that one which a flag overrides cannot be in the way.
  for (const { table, key } of given) set(table, key, undefined);
  for (const [name, table] of Object.entries(tables))
    if (isTable(table)) tables[name] = withPaths(name, table, `${file}: ${name}`);
  for (const { flag, table, key, numeric } of given) {
    const value = String(flags[flag]);
    set(table, key, numeric ? decimal(value) : isPath(table, key, value) ? expandHome(value) : value);
  }

  const result = fileSchema.safeParse(tables);
  if (!result.success) throw new UsageError(explain(firstIssue(result.error), tables, file, flags));
  const written = (name: string): Table => (isTable(tables[name]) ? tables[name] : {});
  const unloaded: Settings = {
    ...result.data,
    ...(named.length > 0 && {
      devices: Object.fromEntries(named.map((device) => [device.name, validNamed(device, file)])),
    }),
    ...(flags['room'] === true && { room: true }),
    stated: {
      devices: Object.fromEntries([
        ...DEVICES.map(({ id }): [string, Table] => [id, written(id)]),
        ...named.map(({ name, table }): [string, Table] => [name, table]),
      ]),
      ...('limit_percent' in written('drive') && { limitPercent: result.data.drive.limit_percent }),
    },
  };
  if (flags['profile'] && !devicesInUse(unloaded).some(({ id }) => id === 'board'))
    throw new UsageError('--profile needs a board; add --board PATH, or --board sim');
  const settings = withDeviceFiles(unloaded, file, flags['profile'] !== undefined);
  checkTogether(devicesInUse(settings));
  blaming(file, () => bindKeys(settings.keys, devicesInUse(settings)));
  if (obstacles === undefined) return settings;
  return { ...settings, obstacles: blaming(file, () => obstacleTables(obstacles, devicesOf(settings))) };
}

export function loadSettings(flags: Flags): Settings {
  const named = flags['config'];
  const file = typeof named === 'string' ? named : defaultConfigFile();
  return resolveSettings(named !== undefined || existsSync(file) ? readToml(file) : {}, file, flags);
}
