/** Checks for library callers, who may have no type checker. */

/** Refuses anything but a boolean. The text "OFF" would otherwise count as true. */
export function trueOrFalse(name: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw new RangeError(`${name} must be true or false, got ${JSON.stringify(value)}`);
}

/** Refuses a misspelt option, which would otherwise be ignored. */
export function onlyKnown(given: object, known: readonly string[]): void {
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown !== undefined) throw new RangeError(`unknown option ${unknown}; use ${known.join(', ')}`);
}

export function withDefaults<T extends object>(defaults: T, given: Partial<T>): T {
  onlyKnown(given, Object.keys(defaults));
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries)
    if (typeof Reflect.get(defaults, name) === 'boolean') trueOrFalse(name, value);
  return { ...defaults, ...Object.fromEntries(entries) };
}
