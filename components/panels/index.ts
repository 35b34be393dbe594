import { battlecreekPanel } from './battlecreek.js';
import { kmcPanel } from './kmc.js';
import { multivatorPanel } from './multivator.js';
import type { Panel } from './panel.js';
import { rosPanel } from './ros.js';
import { suspensionPanel } from './suspension.js';

/** A panel for each device, in the order of DEVICES. */
export const PANELS: readonly Panel[] = [
  suspensionPanel,
  multivatorPanel,
  kmcPanel,
  battlecreekPanel,
  rosPanel,
];

export function panelOf(id: string): Panel {
  return PANELS.find((panel) => panel.id === id)!;
}
