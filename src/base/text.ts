/** Makes foreign text safe for a terminal: no control or direction characters, and a bounded length. */
export function printable(text: string, maxLength = 400): string {
  const clean = text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, '?');
  return clean.length > maxLength ? `${clean.slice(0, maxLength - 1)}…` : clean;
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
