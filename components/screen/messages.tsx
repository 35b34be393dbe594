import type { ReactNode } from 'react';
import type { View } from '../../src/console/view/view.js';
import { fit } from '../widgets/style.js';
import { logRows, shortened, urgentRows } from './message-rows.js';
import { type Area, Tile } from './tile.js';

/** The open question and what needs attention now, and under them the event log. */
export function Messages({ area }: { readonly area: Area }): ReactNode {
  const { width, height } = area;
  const draw = (view: View): string[] => {
    const urgent = shortened(urgentRows(view), height, width);
    return [...urgent, ...logRows(view, height - urgent.length)].map((row) => fit(row, width));
  };
  return <Tile area={area} draw={draw} />;
}
