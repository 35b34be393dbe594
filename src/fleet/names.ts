/** Tells robots apart. Pure. */

const MAX_LISTED = 5;

export interface Named {
  /** Its controller's name for it. A robot that has never answered has none, nor has one of release 0.1.0. */
  readonly name: string | undefined;
  /** A short form of its host or its socket. */
  readonly place: string;
}

/** A robot's name, with its place if another has the same name, and its number if that is the same too. */
export function labelsOf(robots: readonly Named[]): string[] {
  const apart = (labels: string[], more: (index: number) => string): string[] => {
    const counts = new Map<string, number>();
    for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
    return labels.map((label, index) => (counts.get(label) === 1 ? label : `${label}${more(index)}`));
  };
  const names = robots.map(({ name, place }) => name ?? place);
  const placed = apart(names, (index) =>
    names[index] === robots[index]!.place ? '' : ` (${robots[index]!.place})`,
  );
  return apart(placed, (index) => ` #${index + 1}`);
}

export interface Held {
  readonly pid: number;
  /** The name of the client in control. No client has one name at two controllers. */
  readonly holder: string | undefined;
  readonly inControl: boolean;
}

/**
 * For each row that leads to the same controller as another, the index of that other. Robots that were cloned
 * from one image can share a name, devices and even a pid, but never the client that holds them.
 */
export function twinsOf(rows: readonly (Held | undefined)[]): (number | undefined)[] {
  const keys = rows.map((row) => row?.holder && `${row.pid} ${row.holder}`);
  const originals = new Map<string, number>();
  keys.forEach((key, index) => {
    if (key && (!originals.has(key) || rows[index]!.inControl)) originals.set(key, index);
  });
  return keys.map((key, index) => (key && originals.get(key) !== index ? originals.get(key) : undefined));
}

/** Such as "car1, car2", or "car1, car2, car3, car4, car5 and 7 more". */
export function listed(labels: readonly string[]): string {
  const more = labels.length - MAX_LISTED;
  return `${labels.slice(0, MAX_LISTED).join(', ')}${more > 0 ? ` and ${more} more` : ''}`;
}

/** Each text once, in order, with the robots that it is about. */
export function byText(entries: readonly (readonly [label: string, text: string])[]): [string, string[]][] {
  const groups = new Map<string, string[]>();
  for (const [label, text] of entries) groups.set(text, [...(groups.get(text) ?? []), label]);
  return [...groups];
}
