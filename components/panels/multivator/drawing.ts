import { clamp } from '../../../src/base/range.js';
import { FIRST_SPRAYER } from '../../../src/devices/multivator/controls.js';
import type { Telemetry } from '../../../src/devices/multivator/schema.js';
import type { Lift } from '../../../src/devices/multivator/types.js';
import { Grid, type Pen, PENS } from '../../kit/grid.js';
import type { Size } from '../../kit/size.js';
import { TOOLBAR } from './parts.js';

const { inverse, moving, plain, quiet, trace } = PENS;

/** The hitch's name, the toolbar, a row of tools, the ground and two rows of names. */
const FIXED_ROWS = 6;
const MAX_TRAVEL_ROWS = 5;

/** The machine from behind. The toolbar hangs from the hitch, and each tiller from the toolbar. */
export function drawMachine(
  state: NonNullable<Telemetry['state']>,
  cursor: number | null,
  size: Size,
): string[] {
  const grid = new Grid(size);
  const pitch = clamp(Math.floor((size.width - 3) / (TOOLBAR.length - 1)), 1, 4);
  const travelRows = clamp(Math.floor((size.height - FIXED_ROWS) / 2), 0, MAX_TRAVEL_ROWS);
  const left = Math.floor((size.width - pitch * (TOOLBAR.length - 1)) / 2);
  const top = Math.max(0, Math.floor((size.height - FIXED_ROWS - 2 * travelRows) / 2));
  const ground = top + 2 * travelRows + 3;
  const drop = ({ height }: Lift): number => Math.round((1 - clamp(height / 100, 0, 1)) * travelRows);
  const penOf = ({ dh }: Lift): Pen => (dh === 0 ? plain : trace);
  const labelPen = (part: number, on: boolean): Pen => (on ? moving : cursor === part ? inverse : plain);
  const upright = (x: number, from: number, to: number, glyph: string, pen: Pen): void => {
    for (let row = from; row < to; row++) grid.write(x, row, glyph, pen);
  };

  const middle = left + 5 * pitch;
  const bar = top + 1 + drop(state.hitch);
  grid.write(middle - 2, top, 'hitch', labelPen(0, state.hitch.dh !== 0));
  upright(middle, top + 1, bar, '┃', penOf(state.hitch));
  grid.write(left - 1, bar, '━'.repeat(pitch * (TOOLBAR.length - 1) + 3), penOf(state.hitch));
  grid.write(0, ground, '~'.repeat(size.width), quiet);
  TOOLBAR.forEach((part, index) => {
    const x = left + index * pitch;
    if (part >= FIRST_SPRAYER) {
      const { on } = state.sprayers[part - FIRST_SPRAYER]!;
      grid.write(x, bar + 1, on ? '●' : '○', on ? trace : quiet);
      if (on) upright(x, bar + 2, ground, ':', trace);
      return grid.write(x, ground + 1, String(part - FIRST_SPRAYER), labelPen(part, on));
    }
    const tiller = state.tillers[part - 1]!;
    upright(x, bar + 1, bar + 1 + drop(tiller), '│', penOf(tiller));
    grid.write(x - 1, bar + 1 + drop(tiller), '\\█/', penOf(tiller));
    const name = pitch > 1 ? `till ${part - 1}` : `T${part - 1}`;
    grid.write(
      clamp(x - Math.floor(name.length / 2), 0, size.width - name.length),
      ground + 2,
      name,
      labelPen(part, tiller.dh !== 0),
    );
  });
  return grid.rows();
}
