import { onTestFinished } from 'vitest';
import { useLab } from '../../support/use-lab.js';
import { Network } from './network.js';
import { reach } from './routes.js';

/** A network that is taken down when the current test ends. */
export function useNetwork(roundTripMs = 20) {
  const network = Object.assign(new Network(), { roundTripMs });
  onTestFinished(() => network.close());
  return network;
}

/** A ready console on one device, at the far end of a route. */
export async function useRoute(route, id, { roundTripMs, ...options } = {}) {
  const lab = await useLab(id);
  const network = useNetwork(roundTripMs);
  return { lab, network, terminal: await reach(lab, network, route, options), ...lab.devices };
}
