/** Caches host names, so that reconnecting to deliver a stop never waits for a name server. */
import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { now } from '../base/time.js';
import type { Address } from './address.js';

/** A link that fails five times a second must not ask the name server as often. */
const AGAIN_AFTER_MS = 1000;

/** One entry for each host in the settings. */
const known = new Map<string, LookupAddress[]>();
const askedAt = new Map<string, number>();
const asking = new Map<string, Promise<LookupAddress[]>>();

function ask(host: string): Promise<LookupAddress[]> {
  const answer =
    asking.get(host) ??
    lookup(host, { all: true })
      .then((found) => (known.set(host, found), found))
      .finally(() => asking.delete(host));
  asking.set(host, answer);
  return answer;
}

/** The last answer, or else a new one. */
export async function addressesOf(host: string): Promise<LookupAddress[]> {
  const family = isIP(host);
  return family ? [{ address: host, family }] : (known.get(host) ?? ask(host));
}

/** Looks a name up in the background: ahead of need, or again because the host may have moved. */
export function lookUpAhead(address: Address): void {
  if (!('host' in address) || isIP(address.host)) return;
  if (now() - (askedAt.get(address.host) ?? -Infinity) < AGAIN_AFTER_MS) return;
  askedAt.set(address.host, now());
  ask(address.host).catch(() => {});
}
