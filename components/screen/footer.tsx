import type { ReactNode } from 'react';
import type { Hint, View } from '../../src/console/view/view.js';
import { fit, strong } from '../widgets/style.js';
import { type Area, Tile } from './tile.js';
import { timelineRow } from './timeline-row.js';

/** Whole hints are dropped to fit, from the end. The last `kept` go late, and the first never. */
function hintRow(hints: readonly Hint[], kept: number, width: number): string {
  const shown = [...hints];
  const length = (): number => shown.reduce((sum, { keys, text }) => sum + keys.length + text.length + 3, -1);
  while (shown.length > 1 && length() > width) shown.splice(Math.max(1, shown.length - 1 - kept), 1);
  return fit(` ${shown.map(({ keys, text }) => `${strong(keys)} ${text}`).join('  ')}`, width);
}

interface Props {
  readonly row: keyof View['hints'];
  readonly area: Area;
}

/** One of the two rows of keys. The main one keeps the e-stop, help and quit; a replay has its timeline above it. */
export function Footer({ row, area }: Props): ReactNode {
  const draw = ({ hints, timeline }: View): string[] => [
    row === 'panel' && timeline
      ? timelineRow(timeline, area.width)
      : hintRow(hints[row], row === 'main' ? 2 : 1, area.width),
  ];
  return <Tile area={area} draw={draw} />;
}
