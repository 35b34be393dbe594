/** The devices that the settings describe: the one named after each kind, and those under [devices]. */
import type { DeviceSettings } from '../devices/device.js';
import { DEFAULT_DEVICES, DEVICES } from '../devices/index.js';
import type { RigEntry } from '../devices/status.js';
import { type Settings, tableOf } from './schema.js';
import type { Table } from './toml-file.js';

export interface Configured {
  readonly id: string;
  readonly kind: string;
  /** With defaults. A device without an address is not used. */
  readonly settings: DeviceSettings & Table;
}

export function devicesOf(settings: Settings): Configured[] {
  return [
    ...DEVICES.map(({ id, kind }) => ({ id, kind, settings: tableOf(settings, id) })),
    ...Object.entries(settings.devices ?? {}).map(([id, { kind, ...table }]) => ({
      id,
      kind,
      settings: table,
    })),
  ];
}

/** One without an address is simulated. */
export function entryFor({ id, kind, settings }: Configured): RigEntry {
  const address = settings.address ?? 'sim';
  return { id, kind, simulated: address === 'sim', settings: { ...settings, address } };
}

export function devicesInUse(settings: Settings): Configured[] {
  return devicesOf(settings).filter(({ settings: { address } }) => address !== undefined);
}

/** The devices that have an address, or with none, the usual simulators. */
export function wantedRig(settings: Settings): RigEntry[] {
  const used = devicesInUse(settings);
  const isUsual = ({ id }: Configured): boolean => DEFAULT_DEVICES.some((device) => device.id === id);
  return (used.length > 0 ? used : devicesOf(settings).filter(isUsual)).map(entryFor);
}
