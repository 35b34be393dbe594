import fc from 'fast-check';

export const bytes = (hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex');
export const hexOf = (data) => Buffer.from(data).toString('hex');

/** A stream cut at the given places. */
export function cut(data, places) {
  const edges = [0, ...places.map((place) => place % (data.length + 1)).sort((a, b) => a - b), data.length];
  return edges.slice(1).map((end, index) => data.subarray(edges[index], end));
}

export const byteByByte = (data) => [...data].map((byte) => Buffer.of(byte));
export const cutPlaces = fc.array(fc.nat(), { maxLength: 8 });
