/** A path in a config file has not been through a shell. It gets a shell's meaning here, or is refused. */
import { homedir } from 'node:os';
import { DEVICES } from '../devices/index.js';

const PATH_SETTINGS = [
  ...DEVICES.filter(({ defaultPort }) => defaultPort === undefined).map(({ id }) => `${id}.address`),
  'board.profile',
  'gamepad.path',
  'recording.folder',
  'controller.socket',
];

const HOME = /^~(?=\/|$)/;
/** An escape, a variable, or else something that only a shell could work out. */
const SPECIAL =
  /\\([^\w])|\$([A-Za-z_]\w*)|\$\{([A-Za-z_]\w*)\}|^~[^/]*|\{[^{}]*,[^{}]*\}|%[A-Za-z_]{2,}%|"[^"]*"|'[^']*'|[$`*?\\]/g;

export function isPath(table: string, key: string, value: unknown): value is string {
  return PATH_SETTINGS.includes(`${table}.${key}`) && typeof value === 'string' && !/^\w+:\/\//.test(value);
}

/** For a flag, whose shell has done all the rest. It leaves the tilde of --socket=~/x. */
export function expandHome(path: string): string {
  return path.replace(HOME, () => homedir());
}

/** Expands ~, $NAME and ${NAME}, and takes a backslash as an escape. Throws a RangeError for the rest. */
export function expandPath(path: string, env: NodeJS.ProcessEnv = process.env): string {
  if (/[\0-\x1f]/.test(path))
    throw new RangeError('a path must not hold a control character; separate folders with /');
  return path.replace(SPECIAL, (found, escaped?: string, bare?: string, braced?: string) => {
    if (escaped !== undefined) return escaped;
    if (found === '~') return homedir();
    const name = bare ?? braced;
    if (name === undefined)
      throw new RangeError(
        `${found} is not understood in a path; write the path out in full, with ~ or $NAME at most`,
      );
    const value = Object.hasOwn(env, name) ? env[name] : undefined;
    if (!value) throw new RangeError(`$${name} is not set; set it, or write the path out in full`);
    return value;
  });
}

/** The text that `expandPath` turns into this path. */
export function escapePath(path: string): string {
  return path.replace(/^~|[$`*?\\"'{%]/g, '\\$&');
}
