import { battlecreek } from './battlecreek/index.js';
import { board } from './board/index.js';
import type { Device, DeviceKind, DeviceSettings } from './device.js';
import { kmc } from './kmc/index.js';
import { multivator } from './multivator/index.js';
import { ros } from './ros/index.js';
import { suspension } from './suspension/index.js';

const KINDS: readonly DeviceKind[] = [suspension, multivator, kmc, battlecreek, ros, board];

/** The device that is named after each kind, in the order of their panel keys. Each has a flag and a table. */
export const DEVICES: readonly Device[] = KINDS.map((kind) => ({ ...kind, id: kind.kind }));

/** The most devices that a robot can have: one for each digit but 0, which resets a KMC. */
export const MAX_DEVICES = 9;

/** Those that are simulated when no device is named. */
export const DEFAULT_DEVICES = DEVICES.filter(({ onRequest }) => !onRequest);

/** A device's name and kind. Release 0.1.0 gives no kind, since there the name is the kind. */
export interface Named {
  readonly id: string;
  readonly kind?: string | undefined;
}

/** The device that is named after this kind. */
export function deviceNamed(kind: string): Device | undefined {
  return DEVICES.find(({ id }) => id === kind);
}

/** `undefined` for a kind that this release does not know. */
export function kindOf({ id, kind = id }: Named): DeviceKind | undefined {
  return deviceNamed(kind);
}

export function deviceOf(named: Named): Device | undefined {
  const kind = kindOf(named);
  return kind && { ...kind, id: named.id, title: titleOf(named.id) };
}

/** A name that the user chose is its own title. */
export function titleOf(id: string): string {
  return deviceNamed(id)?.title ?? id;
}

/** A device's address for a message, with the topic or the like that chooses its machine there. */
export function placeOf(device: Named & { readonly settings: DeviceSettings }): string {
  let machine: string | undefined;
  try {
    machine = kindOf(device)?.machine?.(device.settings);
  } catch {
    // The settings may come from a file that was changed by hand.
  }
  return `${device.settings.address}${machine ? ` (${machine})` : ''}`;
}

/** The digit that focuses a device. One named after its kind keeps its own, and the others take what is left. */
export function digitOf(id: string, devices: readonly Named[]): string | undefined {
  const own = (name: string): number => DEVICES.findIndex((device) => device.id === name) + 1;
  if (own(id) > 0) return String(own(id));
  const free = [...'678912345'].filter((digit) => !devices.some((other) => own(other.id) === Number(digit)));
  return free[devices.filter((other) => own(other.id) === 0).findIndex((other) => other.id === id)];
}
