/** A world's machines: one of each kind, and a second KMC. The two KMCs can exchange their names in the config. */
import { deviceOf, DEVICES } from '../../src/devices/index.js';
import { DEMO_PROFILE } from '../support/lab.js';

export const MACHINES = [...DEVICES, deviceOf({ id: 'twin', kind: 'kmc' })];
export const TWINS = ['kmc', 'twin'];

/** A machine's name in a config, and equally the machine that a name means there. */
export const across = (id, swapped) =>
  swapped && TWINS.includes(id) ? TWINS.find((other) => other !== id) : id;

export function configOf(cables, swapped) {
  const tables = MACHINES.map(({ id, kind }) => [
    id === kind ? `[${id}]` : `[devices.${id}]\nkind = "${kind}"`,
    `address = "${cables[across(id, swapped)].address}"`,
    kind === 'board' ? `profile = "${DEMO_PROFILE}"` : [],
  ]);
  return tables.flat(2).join('\n');
}
