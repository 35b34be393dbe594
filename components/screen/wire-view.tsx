import type { ReactNode } from 'react';
import type { WireFrame } from '../../src/client/protocol/snapshot.js';
import type { View } from '../../src/console/view/view.js';
import { titleOf } from '../../src/devices/index.js';
import { clockTime } from '../widgets/format.js';
import { frame, inside } from '../widgets/frame.js';
import { danger, fit, inverse, plain, quiet, unstyled, warning } from '../widgets/style.js';
import type { DeviceProps } from './device-state.js';
import { Tile } from './tile.js';

const DETAIL_ROWS = 3;

function frameRow({ wallMs, direction, hex, text, malformed }: WireFrame, hexWidth: number): string {
  const time = `${clockTime(wallMs)}.${String(wallMs % 1000).padStart(3, '0')}`;
  return `${quiet(time)} ${direction === 'tx' ? '→' : '←'} ${quiet(fit(hex, hexWidth))} ${(malformed ? danger : plain)(text)}`;
}

/** A device's latest frames, newest at the bottom, in hex and in words. Paused, the last is shown at length. */
export function WireView({ id, area }: DeviceProps): ReactNode {
  const { width, height } = inside(area);
  // Whole bytes, and the sign that there are more.
  const hexWidth = Math.max(7, 3 * Math.floor(area.width / 8 - 1) + 1);
  const perRow = 3 * Math.floor(width / 3);
  const draw = ({ aside: wire }: View): string[] => {
    if (wire?.type !== 'wire') return [];
    const { frames, paused, back, hideRoutine } = wire;
    const shown = frames
      .slice(0, frames.length - back)
      .slice(-Math.max(1, height - (paused ? DETAIL_ROWS : 0)));
    const rows = shown.map((one) => frameRow(one, hexWidth));
    const last = shown.at(-1);
    if (!last) rows.push(quiet(hideRoutine ? 'Nothing but routine polling so far.' : 'No frames yet.'));
    else if (paused)
      rows.push(inverse(unstyled(rows.pop()!)), last.hex.slice(0, perRow), last.hex.slice(perRow), last.text);
    const status = `${hideRoutine ? 'polling hidden, ' : ''}${paused ? warning(`paused, ${back} back`) : 'live'}`;
    return frame(
      {
        ...area,
        title: `Wire: ${titleOf(id)}`,
        status,
        footnote: quiet('→ sent  ← received'),
        focused: true,
      },
      rows,
    );
  };
  return <Tile area={area} draw={draw} />;
}
