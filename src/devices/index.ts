import { battlecreek } from './battlecreek/index.js';
import type { Device } from './device.js';
import { kmc } from './kmc/index.js';
import { multivator } from './multivator/index.js';
import { ros } from './ros/index.js';
import { suspension } from './suspension/index.js';

/** Every kind of device, in the order of their panel keys. */
export const DEVICES: readonly Device[] = [suspension, multivator, kmc, battlecreek, ros];

/** Those that are simulated when no device is named. */
export const DEFAULT_DEVICES = DEVICES.filter(({ onRequest }) => !onRequest);

export function deviceNamed(id: string): Device | undefined {
  return DEVICES.find((device) => device.id === id);
}

export function titleOf(id: string): string {
  return deviceNamed(id)?.title ?? id;
}
