/** Finds the running controllers that have a device, under any of its names. */
import { deviceNamed } from '../../devices/index.js';
import type { RigEntry } from '../../devices/status.js';
import { namesOf, overlap } from '../../ledger/names.js';
import { Client } from '../client.js';
import { dialSocket, findControllers } from '../protocol/sockets.js';

export const GREETING_TIMEOUT_MS = 1500;

export interface Owner {
  readonly path: string;
  /** Greeted, and the caller's to close. */
  readonly client: Client;
  /** Those of the wanted devices whose address it has. */
  readonly owned: readonly RigEntry[];
}

/** None for a simulator that is yet to start, or for a kind of device that this release does not know. */
export async function namesOfEntry({ id, settings: { address } }: RigEntry): Promise<string[]> {
  const device = deviceNamed(id);
  return device && address !== 'sim' ? namesOf(address, device.defaultPort).catch(() => []) : [];
}

/** Those of `wanted` that are at an address of `rig`. */
export async function among(wanted: readonly RigEntry[], rig: readonly RigEntry[]): Promise<RigEntry[]> {
  if (wanted.length === 0 || rig.length === 0) return [];
  const names = await Promise.all([...wanted, ...rig].map(namesOfEntry));
  const theirs = names.slice(wanted.length).flat();
  return wanted.filter((_, index) => overlap(names[index]!, theirs));
}

/** It goes by each controller's own word, so it also finds one of the first release, which claims nothing. */
export async function ownersOf(
  wanted: readonly RigEntry[],
  script: boolean,
  timeoutMs = GREETING_TIMEOUT_MS,
): Promise<Owner[]> {
  if (wanted.every(({ settings }) => settings.address === 'sim')) return [];
  const ask = async (path: string): Promise<Owner[]> => {
    const client = await new Client(await dialSocket(path)).greet(script, timeoutMs);
    const owned = await among(wanted, client.welcome.rig);
    if (owned.length === 0) client.close();
    return owned.length > 0 ? [{ path, client, owned }] : [];
  };
  return (await Promise.all((await findControllers()).map((path) => ask(path).catch(() => [])))).flat();
}
