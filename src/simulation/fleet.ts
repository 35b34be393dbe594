import type { Device, DeviceSettings } from '../devices/device.js';
import { host } from './host.js';
import { type Conditions, PoorLink } from './poor-link.js';

/** Runs a simulator for each device, with any settings `given`, until this process ends. Gives their addresses. */
export async function hostAll(
  devices: readonly (Device & { readonly given?: DeviceSettings })[],
  flags: Readonly<Record<string, unknown>> = {},
  conditions: Partial<Conditions> = {},
): Promise<Record<string, string>> {
  const addresses: Record<string, string> = {};
  for (const device of devices) {
    const simulator = await device.simulator(flags, device.given);
    const linked = Object.keys(conditions).length > 0 ? new PoorLink(simulator, conditions) : simulator;
    const { address } = await host(linked, device.serial !== undefined);
    addresses[device.id] = device.scheme ? `${device.scheme}://${address}` : address;
  }
  return addresses;
}
