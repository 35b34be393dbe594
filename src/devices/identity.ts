/**
 * Tells when two sets of settings mean one device. An address has several names: a symlink and its target,
 * or a host and its IP addresses. And one address can lead to several machines, such as the topics of a bridge.
 */
import { realpath, stat } from 'node:fs/promises';
import { isIP } from 'node:net';
import { resolve } from 'node:path';
import { UsageError } from '../base/errors.js';
import { within } from '../base/time.js';
import { parseAddress } from '../transport/address.js';
import { addressesOf } from '../transport/lookup.js';
import type { DeviceSettings, Wiring } from './device.js';

const LOOKUP_TIMEOUT_MS = 1000;
const MAX_LOOKED_UP = 8;

export interface Identity {
  /** The address as it was given, then whatever else it is known as now. None for a simulator. */
  readonly names: readonly string[];
  /** What chooses the machine at that address. Empty where there is only one. */
  readonly machine: string;
}

export const NO_IDENTITY: Identity = { names: [], machine: '' };

function plainHost(given: string): string {
  const host = given.toLowerCase().replace(/^::ffff:(?=\d+\.)|\.$/g, '');
  return ['localhost', '::1', '0.0.0.0'].includes(host) ? '127.0.0.1' : host;
}

async function hostsOf(given: string): Promise<string[]> {
  const host = plainHost(given);
  if (isIP(host)) return [host];
  const found = await within(LOOKUP_TIMEOUT_MS, addressesOf(host)).catch(() => undefined);
  return [host, ...(found ?? []).slice(0, MAX_LOOKED_UP).map(({ address }) => plainHost(address))];
}

/** A pseudo-terminal's number goes to the next program that opens one, so its name includes when it was made. */
export async function nodeOf(path: string): Promise<string> {
  const node = await realpath(path);
  return node.startsWith('/dev/pts/') ? `${node}@${(await stat(node)).ctimeMs}` : node;
}

export function machineOf(wiring: Wiring, settings: DeviceSettings): string {
  const address = parseAddress(settings.address ?? 'sim', wiring.defaultPort);
  const resource = 'path' in address ? '' : (address.resource ?? '').replace(/\/$/, '');
  return [resource, wiring.machine?.(settings)].filter(Boolean).join(' ');
}

export async function identityOf(wiring: Wiring, settings: DeviceSettings): Promise<Identity> {
  if (settings.address === undefined || settings.address === 'sim') return NO_IDENTITY;
  const address = parseAddress(settings.address, wiring.defaultPort);
  const names =
    'path' in address
      ? [resolve(address.path), await nodeOf(address.path).catch(() => resolve(address.path))]
      : (await hostsOf(address.host)).map((host) => `${host}:${address.port}`);
  return { names: [...new Set(names)], machine: machineOf(wiring, settings) };
}

/** As `identityOf`, without looking a host up. `follow` gives a path's target. */
export function identityAsWritten(
  wiring: Wiring,
  settings: DeviceSettings,
  follow: (path: string) => string,
): Identity {
  const address = parseAddress(settings.address!, wiring.defaultPort);
  // A serial port takes one user, whatever is behind it.
  if ('path' in address) return { names: [follow(address.path)], machine: '' };
  return { names: [`${plainHost(address.host)}:${address.port}`], machine: machineOf(wiring, settings) };
}

export function sameAddress(one: Pick<Identity, 'names'>, other: Pick<Identity, 'names'>): boolean {
  return one.names.some((name) => other.names.includes(name));
}

export function sameDevice(one: Identity, other: Identity): boolean {
  return one.machine === other.machine && sameAddress(one, other);
}

/** Throws a UsageError that names the first two that are one device. */
export function refuseShared(devices: readonly { id: string; kind: string; identity: Identity }[]): void {
  for (const [index, { id, kind, identity }] of devices.entries()) {
    // One address speaks one protocol, however many machines are behind it.
    const twin = devices
      .slice(index + 1)
      .find((other) => (other.kind === kind ? sameDevice : sameAddress)(identity, other.identity));
    if (twin)
      throw new UsageError(
        identity.machine && twin.kind === kind
          ? `${id} and ${twin.id} have the same address and both choose ${identity.machine}; give each its own`
          : `${id} and ${twin.id} have the same address; give each its own port`,
      );
  }
}
