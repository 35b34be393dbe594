/**
 * One owner for each device. A claim is a socket in Linux's abstract namespace: the kernel frees it
 * however its process ends, and no cleaner can remove it. Anybody can bind one, so nothing is read from it.
 */
import { once } from 'node:events';
import { createServer } from 'node:net';
import { codeOf } from '../base/errors.js';
import { now, sleep } from '../base/time.js';
import type { Identity } from '../devices/identity.js';
import { shortName } from './short-name.js';

const RETRY_MS = 20;
/** Versions of Node differ in whether they pad a shorter name, and would then not exclude each other. */
const SOCKET_NAME_BYTES = 108;

export type Release = () => void;

/** The names under which a device is claimed. */
export function claimNames({ names, machine = '' }: Partial<Identity> & Pick<Identity, 'names'>): string[] {
  return names.map((name) => (machine ? `${name} ${machine}` : name));
}

async function tryClaim(names: readonly string[]): Promise<Release | undefined> {
  const releases: Release[] = [];
  const release = (): void => releases.forEach((one) => one());
  for (const name of process.platform === 'linux' ? [...new Set(names)].sort() : []) {
    const server = createServer((socket) => socket.destroy()).unref();
    releases.push(() => void server.close());
    try {
      server.listen(`\0roverdeck/${process.getuid?.()}/${shortName(name)}`.padEnd(SOCKET_NAME_BYTES, '.'));
      await once(server, 'listening');
    } catch (error) {
      // Where a sandbox forbids such sockets, owners are still found by greeting the controllers.
      if (codeOf(error) !== 'EADDRINUSE') continue;
      release();
      return undefined;
    }
  }
  return release;
}

/** Takes every name or none. `undefined` if another process still has one after `waitMs`. */
export async function claim(names: readonly string[], waitMs: number): Promise<Release | undefined> {
  for (const deadline = now() + waitMs; ; await sleep(RETRY_MS)) {
    const release = await tryClaim(names);
    if (release || now() >= deadline) return release;
  }
}
