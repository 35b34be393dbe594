import type { Telemetry } from '../../../src/devices/battlecreek/schema.js';
import { figure } from '../../kit/format.js';

type Motor = Telemetry['motors'][number];

/** What a motor is doing, such as "pw400" or "off". */
export function activity({ mode, power, velocity }: Motor): string {
  if (mode === 'off') return 'off';
  if (mode === 'power') return `pw${figure(power, 5).trim()}`;
  return mode === 'velocity' && velocity !== null ? `v${figure(velocity, 5).trim()}` : mode.slice(0, 3);
}

export const runs = ({ mode, power }: Motor): boolean => mode !== 'off' && !(mode === 'power' && power === 0);
