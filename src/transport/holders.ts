/** Who has a serial port, read from /proc without opening it. Elsewhere than on Linux, nobody is found. */
import { readdirSync, readFileSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { printable } from '../base/text.js';

/** Any read of /proc may fail, because the process has ended or belongs to another user. */
function orElse<T>(fallback: T, read: () => T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}

const textOf = (path: string): string => orElse('', () => readFileSync(path, 'utf8'));

function processIds(): number[] {
  return orElse([], () => readdirSync('/proc'))
    .map(Number)
    .filter(Number.isInteger);
}

function processName(pid: number): string {
  return printable(textOf(`/proc/${pid}/comm`).trim());
}

export function describeHolder(pid: number): string {
  return `${processName(pid) || 'a program'}, pid ${pid}`;
}

/** The process that has locked the port, as roverdeck and most terminal programs do. */
export function lockHolder(path: string): number | undefined {
  const file = orElse(undefined, () => statSync(path, { bigint: true }));
  if (!file) return undefined;
  const major = (file.dev >> 8n) & 0xfffn;
  const minor = (file.dev & 0xffn) | ((file.dev >> 12n) & 0xfff00n);
  const key = `${[major, minor].map((part) => part.toString(16).padStart(2, '0')).join(':')}:${file.ino}`;
  const pid = new RegExp(`^\\d+: FLOCK +\\w+ +\\w+ +(\\d+) ${key} `, 'm').exec(textOf('/proc/locks'))?.[1];
  return pid === undefined ? undefined : Number(pid);
}

/** Every other process that has the port open, locked or not. Too slow for each connection. */
export function holders(path: string): number[] {
  const port = orElse(path, () => realpathSync(path));
  const ptyIndex = /^\/dev\/pts\/(\d+)$/.exec(port)?.[1];
  const opened = processIds().filter((pid) => {
    const files = orElse([], () => readdirSync(`/proc/${pid}/fd`)).map((fd) => ({
      fd,
      target: orElse('', () => readlinkSync(`/proc/${pid}/fd/${fd}`)),
    }));
    // The process that holds a pseudo-terminal's master is the device itself, so it is not listed.
    const isMaster = ({ fd, target }: (typeof files)[number]): boolean =>
      target.endsWith('/ptmx') &&
      (/tty-index:\s*(\d+)/.exec(textOf(`/proc/${pid}/fdinfo/${fd}`))?.[1] ?? ptyIndex) === ptyIndex;
    return files.some(({ target }) => target === port) && !(ptyIndex !== undefined && files.some(isMaster));
  });
  return [...new Set([lockHolder(path) ?? [], opened].flat())].filter((pid) => pid !== process.pid);
}
