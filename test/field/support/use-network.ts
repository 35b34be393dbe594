import { onTestFinished } from 'vitest';
import { Network } from './network.js';

/** A network that is taken down when the current test ends. */
export function useNetwork(roundTripMs = 20) {
  const network = Object.assign(new Network(), { roundTripMs });
  onTestFinished(() => network.close());
  return network;
}
