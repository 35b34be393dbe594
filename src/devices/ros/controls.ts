import type { Control, Controls } from '../controls.js';
import type { Telemetry } from './schema.js';
import { NOT_HOLONOMIC } from './steering.js';

const sideways = (name: string, key: string, share: number): Control<Telemetry, object> => ({
  id: `sideways_${name}`,
  keys: [key],
  label: 'sideways',
  help: `hold: move sideways to the ${name}`,
  moves: true,
  yields: true,
  why: (telemetry) => (telemetry.sideways ? undefined : { text: NOT_HOLONOMIC }),
  run: () => ({ drive: { forward: 0, turn: 0, sideways: share } }),
});

export const controls: Controls<Telemetry, object> = {
  initial: {},
  panel: [sideways('left', 'j', 1), sideways('right', 'l', -1)],
  pages: {},
};
