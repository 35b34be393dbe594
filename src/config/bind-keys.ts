/** Lays the config's [keys] over the key table, and works out which keys are live together. */
import { suggest } from '../base/suggest.js';
import type { Control } from '../devices/controls.js';
import { DEVICES, type Named as NamedDevice } from '../devices/index.js';
import { CHECK, FIXED, GLOBAL, globalFor, type GlobalKey, WIRE } from './key-table.js';

const ARROWS = ['up', 'down', 'left', 'right'];
const KEY_NAMES = [...ARROWS, 'enter', 'tab', 'esc', 'backspace', 'home', 'end', 'pageup', 'pagedown'];

export type Binding = GlobalKey & { readonly name: string };
export type PanelBinding = Control<unknown, object> & { readonly name: string };

interface Named {
  readonly name: string;
  readonly keys: readonly string[];
  readonly yields?: boolean;
}

/** The keys that are live together. */
export interface Scope<Own> {
  readonly own: readonly Own[];
  /** Each global action, with those of its keys that work here. */
  readonly global: readonly Binding[];
}

export interface Bindings {
  readonly global: readonly Binding[];
  /** Everything that [keys] can move. */
  readonly all: readonly (Named & { readonly help: string })[];
  readonly wire: Scope<Binding>;
  readonly check: Scope<Binding>;
  /** A device's panel, or one of its pages. */
  of(device: string, page?: string): Scope<PanelBinding>;
}

function checkKey(name: string, typed: string): string {
  const key = typed === ' ' ? 'space' : typed.trim().toLowerCase();
  if (FIXED.some(({ keys }) => keys.includes(key)))
    throw new RangeError(`keys.${name}: ${key} cannot be moved; choose another key`);
  if (/^[!-~]$/.test(key) || KEY_NAMES.includes(key)) return key;
  throw new RangeError(
    `keys.${name}: "${typed}" is not a key; use one ASCII character or ${KEY_NAMES.join(', ')}`,
  );
}

function checkDistinct(bindings: readonly Named[]): void {
  const owners = new Map<string, string>();
  for (const { name, keys } of bindings) {
    for (const key of keys) {
      const owner = owners.get(key) ?? name;
      if (owner !== name)
        throw new RangeError(`keys.${owner} and keys.${name} are both "${key}"; move one of them`);
      owners.set(key, name);
    }
  }
}

const without = <T extends Named>(binding: T, taken: readonly string[]): T => ({
  ...binding,
  keys: binding.keys.filter((key) => !taken.includes(key)),
});

/** A drive action gives up the arrow that it has by default, unless that would leave it no key. */
function sparingArrows(binding: Binding): Binding {
  const spared = without(
    binding,
    (GLOBAL[binding.name]?.keys ?? []).filter((key) => ARROWS.includes(key)),
  );
  return spared.keys.length > 0 ? spared : binding;
}

/** The table with the config's changes. Throws a RangeError for an unknown name, a bad key or a clash. */
export function bindKeys(
  changes: Readonly<Record<string, readonly string[]>> = {},
  devices: readonly NamedDevice[] = [],
): Bindings {
  const chosen = (name: string): string[] | undefined => changes[name]?.map((key) => checkKey(name, key));
  /** A default that yields gives way to the keys in `taken`, and to what the file chose for its own kind. */
  const bind = <T extends Named>(entries: readonly T[], taken: readonly string[]): T[] => {
    const claimed = [...taken, ...entries.flatMap(({ name }) => chosen(name) ?? [])];
    return entries.map((entry) => {
      const keys = chosen(entry.name);
      return keys ? { ...entry, keys } : without(entry, entry.yields ? claimed : []);
    });
  };
  const named = (table: typeof GLOBAL): Binding[] =>
    Object.entries(table).map(([name, entry]) => ({ ...entry, name }));
  const keysOf = (bindings: readonly Named[]): string[] => bindings.flatMap(({ keys }) => keys);

  const global = bind(
    named(globalFor(devices)),
    Object.keys(changes).flatMap((name) => chosen(name)!),
  );
  const lettered = global.map(sparingArrows);
  const panel = <T extends Named>(entries: readonly T[], around: readonly Binding[]): Scope<T> => {
    const own = bind(entries, keysOf(around));
    checkDistinct([...around, ...own]);
    return { own, global: around };
  };
  /** While a page is open, its keys hide global ones, other than those that lead out of it. */
  const page = <T extends Named>(entries: readonly T[]): Scope<T> => {
    const own = bind(entries, keysOf(lettered));
    checkDistinct([...global.filter(({ name }) => ['arm', 'disarm', 'help'].includes(name)), ...own]);
    return { own, global: lettered.map((binding) => without(binding, keysOf(own))) };
  };

  const [wire, check] = [page(named(WIRE)), page(named(CHECK))];
  const scopes = new Map<string, Scope<PanelBinding>>();
  for (const { id, controls } of DEVICES) {
    const prefixed = (list: typeof controls.panel): PanelBinding[] =>
      list.map((control) => ({ ...control, name: `${id}_${control.id}` }));
    scopes.set(`${id}/`, panel(prefixed(controls.panel), controls.takesArrows ? lettered : global));
    for (const [title, list] of Object.entries(controls.pages))
      scopes.set(`${id}/${title}`, page(prefixed(list)));
  }
  const everything = [
    ...global,
    ...[wire, check, ...scopes.values()].flatMap(({ own }): readonly (Binding | PanelBinding)[] => own),
  ];
  const all = new Map(everything.map((binding) => [binding.name, binding]));
  for (const name of Object.keys(changes).filter((candidate) => !all.has(candidate))) {
    if (/^e_?stop$/.test(name))
      throw new RangeError(`keys.${name}: the e-stop is always Space and cannot be moved; remove this line`);
    throw new RangeError(`keys.${name} is not an action; ${suggest(name, [...all.keys()])}`);
  }
  return {
    global,
    wire,
    check,
    all: [...all.values()],
    of: (device, title = '') =>
      scopes.get(`${devices.find(({ id }) => id === device)?.kind ?? device}/${title}`)!,
  };
}

/** The keys for a controller's devices. A focus key that the config gives to some other device is left out. */
export function bindKeysFor(
  devices: readonly NamedDevice[],
  changes: Readonly<Record<string, readonly string[]>>,
): Bindings {
  const global = globalFor(devices);
  const relevant = Object.entries(changes).filter(([name]) => !name.startsWith('focus_') || name in global);
  return bindKeys(Object.fromEntries(relevant), devices);
}
