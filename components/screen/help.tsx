import type { ReactNode } from 'react';
import { clamp } from '../../src/base/range.js';
import type { View } from '../../src/console/view/view.js';
import { frame, inside } from '../widgets/frame.js';
import { inverse, quiet } from '../widgets/style.js';
import { helpRows } from './help-rows.js';
import { type Area, Tile } from './tile.js';

/** Every key that works here. It scrolls where the screen cannot hold it. */
export function Help({ area }: { readonly area: Area }): ReactNode {
  const size = inside(area);
  const draw = ({ help, dialog }: View): string[] => {
    const rows = helpRows(help, size);
    const skipped = clamp(
      dialog?.type === 'help' ? dialog.down : 0,
      0,
      Math.max(0, rows.length - size.height),
    );
    const below = rows.length - skipped - size.height;
    const status = below > 0 ? inverse(` ▼ ${below} more: j/k scroll `) : '';
    const footnote = quiet('A software stop does not replace a hardware e-stop');
    return frame({ ...area, title: 'Help', status, footnote, focused: true }, rows.slice(skipped));
  };
  return <Tile area={area} draw={draw} />;
}
