import type { Device } from '../devices/device.js';
import { host } from './host.js';

/** Runs a simulator for each device, for the rest of this process's life, and gives their addresses. */
export async function hostAll(
  devices: readonly Device[],
  flags: Readonly<Record<string, unknown>> = {},
): Promise<Record<string, string>> {
  const addresses: Record<string, string> = {};
  for (const device of devices) {
    const { address } = await host(await device.simulator(flags), device.serial !== undefined);
    addresses[device.id] = device.scheme ? `${device.scheme}://${address}` : address;
  }
  return addresses;
}
