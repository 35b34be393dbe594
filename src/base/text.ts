/** Makes foreign text safe for a terminal: no control or direction characters, and a bounded length. */
export function printable(text: string, maxLength = 400): string {
  const clean = text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, '?');
  return clean.length > maxLength ? `${clean.slice(0, maxLength - 1)}…` : clean;
}

/** A parsed JSON value with all its text made printable. What lies over `depth` levels down is left out. */
export function printableValue<T>(value: T, depth = 8): T {
  if (typeof value === 'string') return printable(value, 2000) as T;
  if (typeof value !== 'object' || value === null) return value;
  if (depth === 0) return null as T;
  const inner = (item: unknown): unknown => printableValue(item, depth - 1);
  if (Array.isArray(value)) return value.map(inner) as T;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [printable(key), inner(item)])) as T;
}

/** JSON that is safe for a terminal. `JSON.stringify` escapes only the first 32 control characters. */
export function safeJson(value: unknown): string {
  return JSON.stringify(value).replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]+/gu, (run) =>
    run.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
  );
}

/** A view of the same bytes, with Buffer's methods. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function hex(bytes: Uint8Array): string {
  return asBuffer(bytes)
    .toString('hex')
    .replace(/..(?!$)/g, '$& ');
}

/** A line of text, cut short where a URL in it may go on to a secret. */
export function cutAtUrl(line: string): string {
  return line.replace(/\b((?:http|ws|rtsp)s?:\/\/)(?=.*[@?]).*/i, '$1…');
}
