/** Checks the shape of the [devices.NAME] tables, and the rules that hold between devices. */
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { UsageError } from '../base/errors.js';
import { suggest } from '../base/suggest.js';
import { printable } from '../base/text.js';
import type { DeviceKind } from '../devices/device.js';
import { identityAsWritten, refuseShared } from '../devices/identity.js';
import { deviceNamed, DEVICES, kindOf, MAX_DEVICES } from '../devices/index.js';
import type { Configured } from './devices.js';
import { isTable, type Table } from './toml-file.js';

/** It becomes part of a topic, a file name and a key's name. */
const NAME = /^[a-z][a-z0-9_]{0,19}$/;

export interface NamedTable {
  readonly name: string;
  readonly kind: DeviceKind;
  /** Without `kind`, and not yet validated. */
  readonly table: Table;
}

function namedTable(name: string, value: unknown): NamedTable {
  const where = `[devices.${printable(name, 40)}]`;
  if (!isTable(value))
    throw new RangeError(
      `devices.${printable(name, 40)} must be a table; write [devices.NAME] on a line of its own, with kind and address below`,
    );
  if (!NAME.test(name))
    throw new RangeError(`${where}: a name is 1 to 20 small letters, digits and _, and starts with a letter`);
  const { kind: given, ...table } = value;
  const kinds = DEVICES.map(({ kind }) => kind);
  if (typeof given !== 'string')
    throw new RangeError(
      `${where} needs a kind in quotes, such as kind = "kmc"; use one of ${kinds.join(', ')}`,
    );
  const kind = deviceNamed(given);
  if (!kind)
    throw new RangeError(`${where}: "${printable(given, 40)}" is not a kind; ${suggest(given, kinds)}`);
  if (kinds.includes(name) && name !== given)
    throw new RangeError(`${where}: ${name} is the name of another kind; give this ${given} another name`);
  if (table['address'] === undefined)
    throw new RangeError(`${where} has no address; add one, or address = "sim"`);
  return { name, kind, table };
}

/** Throws a RangeError that names the fix. */
export function namedTables(devices: unknown = {}): NamedTable[] {
  if (!isTable(devices))
    throw new RangeError(
      'devices must hold a table for each device; write [devices.NAME], in single brackets',
    );
  return Object.entries(devices).map(([name, value]) => namedTable(name, value));
}

function nodeOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

/** Throws if there are too many devices, or two have one address. Host names are compared as they are written. */
export function checkTogether(used: readonly Configured[]): void {
  if (used.length > MAX_DEVICES)
    throw new UsageError(
      `a robot has at most ${MAX_DEVICES} devices, got ${used.length}; split them between two configs`,
    );
  const real = used.filter(({ settings }) => settings.address !== 'sim');
  refuseShared(
    real.map((device) => ({
      id: device.id,
      kind: device.kind,
      identity: identityAsWritten(kindOf(device)!, device.settings, nodeOf),
    })),
  );
}
