import type { ReactNode } from 'react';
import { barRows } from './bar-rows.js';
import { type Area, Tile } from './tile.js';

/** The top of the screen, in the state's colour from edge to edge. No dialog covers it. */
export function StateBar({ area }: { readonly area: Area }): ReactNode {
  return <Tile area={area} draw={barRows} />;
}
