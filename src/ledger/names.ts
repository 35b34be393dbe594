/** Tells when two addresses are one device: a symlink and its target, or a host and its IP address. */
import { realpath, stat } from 'node:fs/promises';
import { isIP } from 'node:net';
import { resolve } from 'node:path';
import { within } from '../base/time.js';
import { parseAddress } from '../transport/address.js';
import { addressesOf } from '../transport/lookup.js';

const LOOKUP_TIMEOUT_MS = 1000;
const MAX_LOOKED_UP = 8;

async function hostsOf(given: string): Promise<string[]> {
  const host = given.toLowerCase().replace(/^::ffff:(?=\d+\.)|\.$/g, '');
  if (['localhost', '::1', '0.0.0.0'].includes(host)) return ['127.0.0.1'];
  if (isIP(host)) return [host];
  const found = await within(LOOKUP_TIMEOUT_MS, addressesOf(host)).catch(() => undefined);
  const addresses = (found ?? []).slice(0, MAX_LOOKED_UP).map(({ address }) => hostsOf(address));
  return [host, ...(await Promise.all(addresses)).flat()];
}

/** A pseudo-terminal's number goes to the next program that opens one, so its name includes when it was made. */
export async function nodeOf(path: string): Promise<string> {
  const node = await realpath(path);
  return node.startsWith('/dev/pts/') ? `${node}@${(await stat(node)).ctimeMs}` : node;
}

/** The address as it was given, then whatever else it is known as now. */
export async function namesOf(text: string, defaultPort: number | undefined): Promise<string[]> {
  const address = parseAddress(text, defaultPort);
  const names =
    'path' in address
      ? [resolve(address.path), await nodeOf(address.path).catch(() => resolve(address.path))]
      : (await hostsOf(address.host)).map((host) => `${host}:${address.port}`);
  return [...new Set(names)];
}

export function overlap(some: readonly string[], others: readonly string[]): boolean {
  return some.some((name) => others.includes(name));
}

/** A name cut to fit a file or a socket, and still unlike any other. The hash is 64-bit FNV-1a. */
export function shortName(name: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(name)) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return `${name.replace(/[^\w.]+/g, '_').slice(-40)}-${hash.toString(16)}`;
}
