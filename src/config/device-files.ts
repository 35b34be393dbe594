/** Completes a device's settings from any file that they name, such as a board's profile. */
import { dirname } from 'node:path';
import { kindOf } from '../devices/index.js';
import { devicesInUse } from './devices.js';
import type { Settings } from './schema.js';
import { parseToml, readText, type Table } from './toml-file.js';

/** A file that the config names is found beside the config, and one that --profile names, from here. */
export function withDeviceFiles(settings: Settings, configFile: string, byFlag: boolean): Settings {
  return devicesInUse(settings).reduce((all: Settings, { id, kind, settings: table }): Settings => {
    const isNamed = id !== kind;
    const loaded = kindOf({ id, kind })!.load?.(table, {
      files: { parseToml, readText },
      where: isNamed ? `devices.${id}` : id,
      folder: byFlag && !isNamed ? '.' : dirname(configFile),
    });
    if (!loaded) return all;
    const own: Table = { ...table, ...loaded };
    // The file's content counts as stated, so that a controller which has an older copy is not joined.
    const stated = { ...all.stated?.devices[id], profile_checksum: own['profile_checksum'] };
    return {
      ...all,
      ...(isNamed ? { devices: { ...all.devices, [id]: { kind, ...own } } } : { [id]: own }),
      stated: { ...all.stated, devices: { ...all.stated?.devices, [id]: stated } },
    };
  }, settings);
}
