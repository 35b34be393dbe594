/** Loads only the adapters that a guardian may need, and none of the schemas. */
import { messageOf } from '../base/errors.js';
import type { Wiring } from '../devices/device.js';
import { DeviceSession } from '../devices/device-session.js';
import type { RigEntry } from '../devices/status.js';
import type { Unstoppable } from '../ledger/guardian-protocol.js';
import { parseAddress } from '../transport/address.js';
import { lookUpAhead } from '../transport/lookup.js';

async function load({ id, kind = id, settings }: RigEntry): Promise<Wiring> {
  const { wiring } = (await import(`../devices/${kind}/adapter.ts`)) as { wiring: Wiring };
  lookUpAhead(parseAddress(settings.address, wiring.defaultPort));
  if (wiring.serial && !settings.address.includes('://')) await import('serialport');
  wiring.preload?.();
  return wiring;
}

/** Called ahead of any need, since loading takes longer than a stop may. Resolves with the failures. */
export async function loadAll(rig: readonly RigEntry[]): Promise<Unstoppable[]> {
  const outcomes = await Promise.allSettled(rig.map(load));
  return outcomes.flatMap((outcome, index) =>
    outcome.status === 'rejected'
      ? { id: rig[index]!.id, problem: messageOf(outcome.reason).slice(0, 200) }
      : [],
  );
}

export async function sessionFor(entry: RigEntry): Promise<DeviceSession<Wiring>> {
  return new DeviceSession(await load(entry), entry);
}
