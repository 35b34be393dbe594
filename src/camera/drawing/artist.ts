/** Turns frames into the pieces that draw them in a box of the screen, within a budget of bytes. Pure. */
import { type Area, erasing } from './codes.js';
import { type Colours, rowPieces } from './half-blocks.js';
import { kittyPieces } from './kitty.js';
import { Ladder, SHRINK } from './ladder.js';
import { type Extent, fitted, type Look, type Pixels, resampled, turned } from './pixels.js';

/** The most pixels that are sent to a terminal. It stretches them to fill a larger box. */
const MOST_PIXELS = { width: 640, height: 640 };

export interface Canvas {
  /** It changes whenever what the box holds is no longer known. */
  readonly generation: number;
  readonly box: Area;
  /** A cell's size in pixels. */
  readonly cell: Extent;
  readonly colours: Colours;
  readonly unicode: boolean;
  /** The terminal shows kitty graphics. */
  readonly graphics: boolean;
  readonly frameBytes: number;
  readonly pieceBytes: number;
}

interface Drawing {
  readonly area: Area;
  /** The pieces for each row of `area`. Graphics has them all in the first. */
  readonly rows: string[][];
  readonly bytes: number;
}

/** The most pixels that this canvas can show. */
export function resolutionOf({ box, cell, graphics }: Canvas): Extent {
  if (!graphics) return { width: box.width, height: 2 * box.height };
  return {
    width: Math.min(MOST_PIXELS.width, box.width * cell.width),
    height: Math.min(MOST_PIXELS.height, box.height * cell.height),
  };
}

/** The cells in the middle of the box that keep the picture's shape, at a share of the full size. */
function areaFor(shape: Extent, { box, cell }: Canvas, share: number): Area {
  const inCells = { width: shape.width / cell.width, height: shape.height / cell.height };
  const rows = Math.max(1, Math.floor(share * fitted(inCells, box).height));
  const { width, height } = fitted(inCells, { width: box.width, height: rows });
  const [left, top] = [(box.width - width) >> 1, (box.height - height) >> 1];
  return { column: box.column + left, row: box.row + top, width, height };
}

function drawing(area: Area, rows: string[][]): Drawing {
  return { area, rows, bytes: rows.flat().reduce((sum, piece) => sum + Buffer.byteLength(piece), 0) };
}

/** A smaller rung covers the same cells with fewer pixels. */
function inGraphics(source: Pixels, look: Look, canvas: Canvas, rung: number, turn: number): Drawing {
  const shape = turned(source, look.rotate);
  const most = resolutionOf(canvas);
  const width = Math.min(shape.width, fitted(shape, most).width) * SHRINK ** rung;
  const pixels = resampled(source, fitted(shape, { ...most, width }), look);
  const area = areaFor(shape, canvas, 1);
  return drawing(area, [kittyPieces(pixels, area, turn, canvas.pieceBytes)]);
}

/** The first rung down gives up 24-bit colour, and each further one covers fewer cells. */
function inHalfBlocks(source: Pixels, look: Look, canvas: Canvas, rung: number): Drawing {
  const area = areaFor(turned(source, look.rotate), canvas, SHRINK ** Math.max(0, rung - 1));
  const pixels = resampled(source, { width: area.width, height: 2 * area.height }, look);
  const style = { ...canvas, colours: rung > 0 && canvas.colours === 'rgb' ? 256 : canvas.colours };
  const row = (_: unknown, y: number): string[] => rowPieces(pixels, y, area.column, area.row + y, style);
  return drawing(area, Array.from({ length: area.height }, row));
}

export class Artist {
  readonly #ladder = new Ladder();
  #turn = 0;
  #covered = '';

  async draw(source: Pixels, look: Look, canvas: Canvas, nowMs: number): Promise<string[]> {
    const turn = this.#turn++;
    const { area, rows } = await this.#ladder.fit(canvas.frameBytes, nowMs, (rung) =>
      canvas.graphics
        ? inGraphics(source, look, canvas, rung, turn)
        : inHalfBlocks(source, look, canvas, rung),
    );
    const covered = JSON.stringify([canvas.generation, area]);
    const same = covered === this.#covered;
    this.#covered = covered;
    if (same) return rows.flat();
    if (canvas.graphics) return [...erasing(canvas.box), ...rows.flat()];
    // Each row is erased just before it is drawn, so that the picture does not blink as its size changes.
    return erasing(canvas.box).flatMap((erase, y) => [erase, ...(rows[canvas.box.row + y - area.row] ?? [])]);
  }
}
