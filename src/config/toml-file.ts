import { closeSync, openSync, readSync } from 'node:fs';
import { parse, TomlError } from 'smol-toml';
import { fileProblem, UsageError } from '../base/errors.js';
import { cutAtUrl } from '../base/text.js';

const MAX_FILE_BYTES = 256 * 1024;
const MAX_DEPTH = 8;

export type Table = Record<string, unknown>;

export function isTable(value: unknown): value is Table {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

function readBounded(path: string): Buffer {
  const bytes = Buffer.alloc(MAX_FILE_BYTES + 1);
  let length = 0;
  try {
    const fd = openSync(path, 'r');
    for (let count = 1; count > 0 && length < bytes.length; length += count) {
      count = readSync(fd, bytes, length, bytes.length - length, null);
    }
    closeSync(fd);
  } catch (error) {
    throw new UsageError(fileProblem(path, error));
  }
  if (length > MAX_FILE_BYTES)
    throw new UsageError(`${path}: over ${MAX_FILE_BYTES / 1024} KiB; is it the right file?`);
  return bytes.subarray(0, length);
}

/** UTF-16 is recognised by its byte-order mark, or by the zero byte in its first character. */
function decode(bytes: Buffer): string {
  const bigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  if (bytes.length < 2 || !(bigEndian || bytes[0] === 0xff || bytes[1] === 0)) return bytes.toString('utf8');
  const even = bytes.subarray(0, bytes.length & ~1);
  return (bigEndian ? even.swap16() : even).toString('utf16le');
}

function textOf(bytes: Buffer): string {
  return decode(bytes)
    .replace(/^\ufeff+|\x1a$/g, '')
    .replace(/\r+\n?/g, '\n');
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (!isTable(value) && !Array.isArray(value)) return false;
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(levels - 1, inner));
}

function tooDeep(path: string): UsageError {
  return new UsageError(`${path}: tables or lists are nested over ${MAX_DEPTH} deep; is it the right file?`);
}

/** How many brackets are open at an error. The parser reports its depth limit as an ordinary syntax error. */
function openBrackets(text: string, { line, column }: TomlError): number {
  const lines = text.split('\n', line);
  const before = [...lines.slice(0, -1), lines.at(-1)!.slice(0, column)]
    .join('\n')
    .replace(/"[^"\n]*"|'[^'\n]*'|#.*/g, '');
  return before.split(/[[{]/).length - before.split(/[\]}]/).length;
}

/** Keys lose their letter case, and dashes become underscores. */
function normalise(table: Table, path: string, prefix: string): Table {
  const entries = Object.entries(table).map(([typed, value]) => {
    const key = typed.trim().toLowerCase().replaceAll('-', '_');
    // A legacy code page is harmless in a comment. In a value there is no knowing what was meant.
    if ([value].flat().some((item) => typeof item === 'string' && item.includes('\ufffd'))) {
      throw new UsageError(
        `${path}: ${prefix}${key} has characters that are not UTF-8; save the file as UTF-8`,
      );
    }
    return [key, isTable(value) ? normalise(value, path, `${prefix}${key}.`) : value] as const;
  });
  const seen = new Set<string>();
  const twice = entries.find(([key]) => seen.has(key) || !seen.add(key));
  if (twice)
    throw new UsageError(`${path}: ${prefix}${twice[0]} is given twice in different spellings; keep one`);
  return Object.fromEntries(entries);
}

/** The advice for a line that the parser refused. */
function fixFor(line: string, text: string): string {
  if (line.includes('\xa0')) return 'it has a no-break space; type the line again';
  const other = /^\s*\{/.test(text)
    ? 'JSON'
    : /^(---$|%YAML|- |["']?[\w.-]+["']?\s*:(\s|$))/.test(line) && 'YAML';
  return other
    ? `this looks like ${other}, and the file must be TOML: write [table] on a line, then key = value below it`
    : 'the file must be TOML: write key = value, with text in straight quotes and true or false in lower case';
}

/** Reads TOML as editors save it: any byte-order mark, UTF-8 or UTF-16, any line ends, any key case. */
export function parseToml(bytes: Buffer, path: string): Table {
  const text = textOf(bytes);
  try {
    const table = parse(text, { maxDepth: 4 * MAX_DEPTH });
    if (isDeeperThan(MAX_DEPTH + 1, table)) throw tooDeep(path);
    return normalise(table, path, '');
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    if (openBrackets(text, error) > MAX_DEPTH) throw tooDeep(path);
    const cause = error.message.split('\n')[0]!.replace('Invalid TOML document: ', '');
    const line = cutAtUrl(text.split('\n')[error.line - 1]?.trim() ?? '').slice(0, 60);
    throw new UsageError(`${path} line ${error.line} (${line}): ${cause}; ${fixFor(line, text)}`);
  }
}

export function readToml(path: string): Table {
  return parseToml(readBounded(path), path);
}

/** The file's text, for one that is not valid TOML. */
export function readText(path: string): string {
  return textOf(readBounded(path));
}
