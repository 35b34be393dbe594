/** The devices of a config that is not valid, so that a typo in one table keeps no other device from its e-stop. */
import { defaultConfigFile } from '../base/folders.js';
import { DEVICES } from '../devices/index.js';
import type { RigEntry } from '../devices/status.js';
import { devicesInUse, entryFor } from './devices.js';
import { type Flags, resolveSettings } from './load.js';
import { isTable, readToml, type Table } from './toml-file.js';

function orNone<T>(read: () => T[]): T[] {
  try {
    return read();
  } catch {
    return [];
  }
}

/** A table with a fault of its own is left out whole, since a misspelt topic would send its stop elsewhere. */
export function readableDevices({ config }: Flags): RigEntry[] {
  const file = typeof config === 'string' ? config : defaultConfigFile();
  const singles = orNone((): Table[] => {
    const { devices, ...tables } = readToml(file);
    const own: Table[] = DEVICES.filter(({ id }) => id in tables).map(({ id }) => ({ [id]: tables[id] }));
    const named = isTable(devices) ? Object.entries(devices) : [];
    return own.concat(named.map(([id, table]): Table => ({ devices: { [id]: table } })));
  });
  return singles.flatMap((single) =>
    orNone(() => devicesInUse(resolveSettings(single, file, {})).map(entryFor)),
  );
}
