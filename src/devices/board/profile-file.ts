/** Reads a board's profile, and puts it into the board's settings. After that nothing needs the file. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { z } from 'zod';
import { UsageError } from '../../base/errors.js';
import { decimal } from '../../base/range.js';
import { suggest } from '../../base/suggest.js';
import { printable } from '../../base/text.js';
import type { Profile } from './profile.js';
import { checkProfile, type Path, ProfileError } from './profile-rules.js';
import { profileSchemas } from './profile-schema.js';
import { overrides } from './schema.js';
import { SHIPPED } from './shipped.js';
import type { SettingsSource, TomlFiles } from '../device.js';

type Table = Record<string, unknown>;

const EXAMPLES: Readonly<Record<string, string>> = {
  version: 'version = 1',
  title: 'title = "My rover"',
  baud: 'baud = 57600',
  drive: 'drive = "m {left} {right}"',
  max: 'max = 255, the value at full speed',
  stop: 'stop = "m 0 0", the command that makes it safe',
  watchdog_ms: "watchdog_ms = 0, or the board's own timeout if it has one",
  'probe.answer': 'answer = "volts {battery}"',
  'extras.send': 'send = "l 1"',
  'extras.stop': 'stop = "l 0", the command that makes it safe',
};
/** In a config, 0 stands for not given. */
const SCALE = ['full_speed_mps', 'track_m'] as const;
const STEERED_ONLY = ['invert_speed', 'invert_steering'];
const SKID_ONLY = ['invert_left', 'invert_right', 'swap_sides'];

/** The line where a key is given, or else the nearest table or key that leads to it. */
function lineOf(text: string, path: Path): number {
  const lines = text.split('\n').map((line) => line.toLowerCase().replaceAll('-', '_'));
  const keysIn = (line: string): string[] => line.split(/[=#]/)[0]!.match(/\w+/g) ?? [];
  let found = 0;
  let key = '';
  for (const step of path) {
    // A number counts the repeats of a table's heading.
    const skipped = typeof step === 'number' ? step : 0;
    if (typeof step === 'string') key = step;
    else if (key !== 'probe') continue;
    const places = lines.flatMap((line, at) => (at >= found && keysIn(line).includes(key) ? at : []));
    found = places[skipped] ?? found;
  }
  return found + 1;
}

function mistakeOf({ issues }: z.ZodError, table: Table): ProfileError {
  const newer = issues.find(({ path }) => path[0] === 'version' && 'version' in table);
  // A misspelt key is often the reason for the other complaints.
  const issue = newer ?? issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]!;
  const path = issue.path as Path;
  if (issue.code === 'unrecognized_keys') {
    const schemas = profileSchemas();
    const [key, within] = [issue.keys[0]!, (path[0] ?? 'profile') as keyof typeof schemas];
    const misplaced = within !== 'profile' && key in schemas.profile.shape;
    const fix = misplaced
      ? 'move it up, above every [table]'
      : suggest(key, Object.keys(schemas[within].shape));
    return new ProfileError([...path, key], `is not a key here; ${fix}`);
  }
  const value = path.reduce<unknown>(
    (outer, step) => (typeof step === 'number' ? [outer].flat()[step] : (outer as Table | undefined)?.[step]),
    table,
  );
  if (value === undefined)
    return new ProfileError(
      path,
      `is missing; add a line such as ${EXAMPLES[[...new Set([path[0], path.at(-1)])].join('.')]}`,
    );
  const quoted = typeof value === 'string' && !Number.isNaN(decimal(value)) ? '; leave out the quotes' : '';
  const got = typeof value === 'number' ? value : printable(JSON.stringify(value), 60);
  return new ProfileError(path, `${issue.message}, got ${got}${quoted}`);
}

/** `changes` are laid over the text's own keys. Throws a UsageError with the file, the line and the fix. */
export function parseProfile(files: TomlFiles, text: string, file: string, changes: Table = {}): Profile {
  const table = { ...files.parseToml(Buffer.from(text), file), ...changes };
  try {
    const { data, error } = profileSchemas().profile.safeParse(table);
    if (error) throw mistakeOf(error, table);
    const profile = { ...data, title: printable(data.title) };
    checkProfile(profile);
    return profile;
  } catch (error) {
    if (!(error instanceof ProfileError)) throw error;
    const { path, message } = error;
    const key = printable(path.filter((step) => typeof step === 'string').join('.'), 60) || 'the profile';
    if (String(path[0]) in changes) throw new UsageError(`${file}: the config's ${key} ${message}`);
    // What is missing belongs beside the drive command.
    const line = lineOf(text, String(path[0]) in table ? path : ['drive']);
    throw new UsageError(`${file} line ${line}: ${key} ${message}`);
  }
}

/** A word alone is a shipped profile's name, even if a file has it too. */
export function profileText(files: TomlFiles, given: string, folder = '.'): { source: string; text: string } {
  const [name, path] = [given.toLowerCase(), resolve(folder, given)];
  if (SHIPPED.has(name)) return { source: name, text: SHIPPED.get(name)! };
  if (!/[./\\]/.test(given) && !existsSync(path))
    throw new UsageError(
      `"${printable(given, 40)}" is neither a file nor a shipped profile; ${suggest(name, [...SHIPPED.keys()])}`,
    );
  return { source: path, text: files.readText(path) };
}

/** What a board's settings gain from its profile. */
export function loadProfile(settings: Table, { files, where, folder }: SettingsSource): Table {
  const { profile: given, address } = settings;
  if (typeof given !== 'string') {
    if (address === 'sim') return {};
    const how =
      where === 'board' ? 'add --profile NAME, or profile = "NAME" under [board]' : 'add profile = "NAME"';
    throw new UsageError(`${where} needs a profile; ${how}. "roverdeck profiles" lists them`);
  }
  const { source, text } = profileText(files, given, folder);
  const changes = [
    ...Object.keys(overrides).filter((key) => settings[key] !== undefined),
    ...SCALE.filter((key) => settings[key] !== 0),
  ].map((key): [string, unknown] => [key, settings[key]]);
  const profile = parseProfile(
    files,
    text,
    SHIPPED.has(source) ? `profile ${source}` : source,
    Object.fromEntries(changes),
  );
  const [wrong, right] = profile.steered ? [SKID_ONLY, STEERED_ONLY] : [STEERED_ONLY, SKID_ONLY];
  const useless = wrong.find((key) => settings[key]);
  if (useless)
    throw new UsageError(`${where}.${useless} does not apply to ${profile.title}; use ${right.join(' or ')}`);
  if (settings['bus_address'] !== undefined && !text.includes('{bus}'))
    throw new UsageError(
      `${where}.bus_address does not apply to ${profile.title}, which has no {bus}; remove it`,
    );
  // Loaded here, so that a run with no board does not wait for it.
  const { createHash } = process.getBuiltinModule('node:crypto');
  return {
    profile: source,
    profile_data: profile,
    ...Object.fromEntries(SCALE.map((key) => [key, profile[key] ?? 0])),
    profile_checksum: createHash('sha256').update(JSON.stringify(profile)).digest('hex').slice(0, 8),
    // A simulator does not restart.
    ...(address !== 'sim' && profile.settle_ms !== undefined && { settle_ms: profile.settle_ms }),
  };
}
