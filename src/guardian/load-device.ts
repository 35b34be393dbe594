/** Loads only the adapters that a guardian may need, and none of the schemas. */
import type { Wiring } from '../devices/device.js';
import { DeviceSession } from '../devices/device-session.js';
import type { RigEntry } from '../devices/status.js';
import { parseAddress } from '../transport/address.js';
import { lookUpAhead } from '../transport/lookup.js';

const loaded = new Map<string, Promise<Wiring>>();

async function load({ id, settings }: RigEntry): Promise<Wiring> {
  const { wiring } = (await import(`../devices/${id}/adapter.ts`)) as { wiring: Wiring };
  lookUpAhead(parseAddress(settings.address, wiring.defaultPort));
  // A failure here comes back when the port is opened, with its explanation.
  if (wiring.serial && !settings.address.includes('://')) await import('serialport').catch(() => {});
  wiring.preload?.();
  return wiring;
}

/** Called ahead of any need, since loading takes longer than a stop may. */
export function wiringOf(entry: RigEntry): Promise<Wiring> {
  if (!loaded.has(entry.id)) loaded.set(entry.id, load(entry));
  return loaded.get(entry.id)!;
}

export async function sessionFor(entry: RigEntry): Promise<DeviceSession<Wiring>> {
  return new DeviceSession(await wiringOf(entry), entry);
}
