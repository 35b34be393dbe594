import type { Device } from '../devices/device.js';
import { host } from './host.js';
import { type Conditions, PoorLink } from './poor-link.js';

/** Runs a simulator for each device, for the rest of this process's life, and gives their addresses. */
export async function hostAll(
  devices: readonly Device[],
  flags: Readonly<Record<string, unknown>> = {},
  conditions: Partial<Conditions> = {},
): Promise<Record<string, string>> {
  const addresses: Record<string, string> = {};
  for (const device of devices) {
    const simulator = await device.simulator(flags);
    const linked = Object.keys(conditions).length > 0 ? new PoorLink(simulator, conditions) : simulator;
    const { address } = await host(linked, device.serial !== undefined);
    addresses[device.id] = device.scheme ? `${device.scheme}://${address}` : address;
  }
  return addresses;
}
