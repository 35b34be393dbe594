const kept = new WeakMap<object, { key: string; rows: string[] }>();

/** Draws again only when `owner` is a new object or `key` differs. One drawing is kept for each owner. */
export function remember(owner: object, key: string, draw: () => string[]): string[] {
  const last = kept.get(owner);
  if (last?.key === key) return last.rows;
  const rows = draw();
  kept.set(owner, { key, rows });
  return rows;
}
