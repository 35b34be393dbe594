import type { Point, Track } from '../../src/devices/track.js';
import { Grid, PENS } from './grid.js';
import type { Size } from './size.js';

/** The grid's marks are this many rows apart, and twice as many columns, since a cell is twice as tall as wide. */
const GRID_ROWS = 4;
const GRID_STEPS_M = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000];
/** The view is fitted to the newest points, so that a long run does not shrink the present to nothing. */
const FITTED_POINTS = 150;
/** A braille character's bit for each of its dots, by row and then column. */
export const DOTS = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];

export interface Viewport {
  readonly gridM: number;
  /** A point's place on the screen, in cells and fractions of one. */
  place(point: Point): { column: number; row: number };
}

/** Ahead at the start is up. The view moves and zooms in steps, so that few cells change from frame to frame. */
export function viewportFor({ trail, pose }: Track, { width, height }: Size): Viewport {
  const recent = [...trail.slice(1 - FITTED_POINTS), pose];
  const span = (values: number[]): { middle: number; size: number } => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return { middle: (low + high) / 2, size: high - low };
  };
  const [ahead, across] = [span(recent.map(({ xM }) => xM)), span(recent.map(({ yM }) => yM))];
  const neededM = Math.max(ahead.size / Math.max(1, height - 4), across.size / Math.max(1, width / 2 - 4));
  const gridM = GRID_STEPS_M.find((stepM) => stepM / GRID_ROWS >= neededM) ?? GRID_STEPS_M.at(-1)!;
  const rowM = gridM / GRID_ROWS;
  const snapped = (metres: number): number => 2 * Math.round(metres / rowM / 2);
  const originColumn = Math.floor(width / 2) + 0.5 + 2 * snapped(across.middle);
  const originRow = Math.floor(height / 2) + 0.5 + snapped(ahead.middle);
  return {
    gridM,
    place: ({ xM, yM }) => ({ column: originColumn - (2 * yM) / rowM, row: originRow - xM / rowM }),
  };
}

function drawPath(grid: Grid, path: readonly Point[], viewport: Viewport, { width, height }: Size): void {
  const cells = new Uint8Array(width * height);
  let from = viewport.place(path[0]!);
  for (const point of path) {
    const to = viewport.place(point);
    const right = to.column - from.column;
    const down = to.row - from.row;
    const steps = Math.min(4 * width, Math.ceil(Math.max(2 * Math.abs(right), 4 * Math.abs(down))));
    for (let step = 0; step < steps; step++) {
      const column = from.column + (right * step) / steps;
      const row = from.row + (down * step) / steps;
      if (!(column >= 0 && column < width && row >= 0 && row < height)) continue;
      const dot = DOTS[2 * (Math.floor(row * 4) & 3) + (Math.floor(column * 2) & 1)]!;
      cells[Math.floor(row) * width + Math.floor(column)]! |= dot;
    }
    from = to;
  }
  for (let cell = 0; cell < cells.length; cell++)
    if (cells[cell])
      grid.write(
        cell % width,
        Math.floor(cell / width),
        String.fromCharCode(0x2800 + cells[cell]!),
        PENS.trace,
      );
}

/** A path seen from above, with the vehicle at its end, pointing its way. */
export function trackMap({ trail, pose }: Track, viewport: Viewport, size: Size): string[] {
  const grid = new Grid(size);
  const origin = viewport.place({ xM: 0, yM: 0 });
  for (let row = Math.floor(origin.row) % GRID_ROWS; row < size.height; row += GRID_ROWS)
    for (
      let column = Math.floor(origin.column) % (2 * GRID_ROWS);
      column < size.width;
      column += 2 * GRID_ROWS
    )
      grid.write(column, row, '+', PENS.quiet);
  drawPath(grid, [...trail, pose], viewport, size);
  const { column, row } = viewport.place(pose);
  const quarter = Math.round(pose.headingRad / (Math.PI / 2)) & 3;
  grid.write(Math.floor(column), Math.floor(row), '▲◀▼▶'[quarter]!, PENS.strong);
  return grid.rows();
}
