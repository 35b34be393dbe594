/** Reads what a bridge sends, which is nearly JSON and may have any shape. */
import { asBuffer } from '../../base/text.js';

/** A string, which stays as it is, or one of Python's words for a number that JSON lacks. */
const STRING_OR_NON_FINITE = /("[^"\\]*(?:\\.[^"\\]*)*"?)|-?(?:NaN|Inf(?:inity)?)/g;

function attempt(text: () => string): unknown {
  try {
    return JSON.parse(text());
  } catch {
    return undefined;
  }
}

/** A bridge writes NaN as null in a field, but can leave it bare in an array. Both are read as null. */
export function parseJson(payload: Uint8Array): unknown {
  const text = asBuffer(payload).toString();
  return (
    attempt(() => text) ??
    attempt(() => text.replace(STRING_OR_NON_FINITE, (_, string?: string) => string ?? 'null'))
  );
}

/** What lies at `path` in a value of any shape. */
export function at(value: unknown, ...path: string[]): unknown {
  for (const key of path) value = typeof value === 'object' && value ? Reflect.get(value, key) : undefined;
  return value;
}

/** Null for what was not measured. */
export function numberAt(value: unknown, ...path: string[]): number | null {
  const found = at(value, ...path);
  return typeof found === 'number' && Math.abs(found) < 1e9 ? found : null;
}

export function textAt(value: unknown, ...path: string[]): string | undefined {
  const found = at(value, ...path);
  return typeof found === 'string' ? found : undefined;
}

export function textsAt(value: unknown, ...path: string[]): string[] | undefined {
  const found = at(value, ...path);
  return Array.isArray(found) ? found.map((item) => (typeof item === 'string' ? item : '')) : undefined;
}
