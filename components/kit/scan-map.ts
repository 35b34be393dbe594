/** Draws a scan from above, with ahead as up and the vehicle a little below the middle. */
import { createContext } from 'react';
import type { ObstacleView } from '../../src/devices/obstacle-view.js';
import { glyphsFor } from '../../src/console/paint/glyphs.js';
import { advance, ORIGIN } from '../../src/devices/travel.js';
import { cornersOf, type Point } from '../../src/safety/scan.js';
import { Grid, PENS } from './grid.js';
import type { Size } from './size.js';
import { DOTS } from './track-map.js';

/** Whether the terminal has braille, which gives each cell two dots by four. */
export const HasBraille = createContext(glyphsFor(process.env) === 'full');

/** The width of a cell, which is half its height. */
const CELL_STEPS_M = [0.1, 0.125, 0.2, 0.25, 0.5, 1, 2, 5];
/** The picture is at least this wide, and at least so many lengths of the body. */
const [LEAST_SPAN_M, LEAST_BODIES] = [4.2, 6];
const PATH_MS = 2500;
const PATH_STEPS = 50;

/** From the lowest to the highest. A cell has one colour, so it shows only the highest layer that reaches it. */
const LAYERS = [
  { name: 'path', ascii: '.', pen: PENS.trace },
  { name: 'body', ascii: 'o', pen: PENS.quiet },
  { name: 'echo', ascii: '#', pen: PENS.plain },
] as const;

export interface ScanScene extends Pick<ObstacleView, 'body' | 'asked'> {
  readonly rangesM: readonly number[];
  /** Where the path ends at an obstacle. */
  readonly distanceM: number | undefined;
}

/** It depends on the width alone, so that a message which takes a row does not zoom the picture. */
export function cellMetres(body: ScanScene['body'], { width }: Size): number {
  const spanM = Math.max(LEAST_SPAN_M, LEAST_BODIES * (body ? body.frontM + body.backM : 0));
  return CELL_STEPS_M.find((cellM) => cellM * width >= spanM) ?? CELL_STEPS_M.at(-1)!;
}

/** A round distance, as a bar of its length on the screen. */
export function scaleBar(cellM: number): string {
  const metres = [1, 2, 5, 10, 20].find((length) => length / cellM >= 4)!;
  return `├${'─'.repeat(Math.round(metres / cellM) - 1)}┤ ${metres} m`;
}

function outline(body: ScanScene['body'], stepM: number): Point[] {
  const corners = body ? cornersOf(body) : [];
  return corners.flatMap((from, index) => {
    const to = corners[(index + 1) % 4]!;
    const steps = Math.min(100, Math.ceil(Math.hypot(to.xM - from.xM, to.yM - from.yM) / stepM));
    return Array.from({ length: steps }, (_, step) => ({
      xM: from.xM + ((to.xM - from.xM) * step) / steps,
      yM: from.yM + ((to.yM - from.yM) * step) / steps,
    }));
  });
}

/** Where the middle of the leading edge will go. In a turn on the spot, that is the front. */
function path({ body, asked, distanceM = Infinity }: ScanScene): Point[] {
  if (!asked) return [];
  const leadM = asked.mps < 0 ? -(body?.backM ?? 0) : (body?.frontM ?? 0);
  const leadMps = Math.hypot(asked.mps, asked.sidewaysMps + asked.radps * leadM);
  if (leadMps === 0) return [];
  const stepMs = Math.min(PATH_MS, (1000 * distanceM) / leadMps) / PATH_STEPS;
  let pose = ORIGIN;
  return Array.from({ length: PATH_STEPS }, () => {
    pose = advance(pose, { ...asked, from: '', toScale: true }, stepMs);
    return {
      xM: pose.xM + leadM * Math.cos(pose.headingRad),
      yM: pose.yM + leadM * Math.sin(pose.headingRad),
    };
  });
}

function echoes(rangesM: readonly number[]): Point[] {
  return rangesM.flatMap((rangeM, degree) => {
    const rad = ((degree + 0.5) * Math.PI) / 180;
    return rangeM > 0 ? { xM: rangeM * Math.cos(rad), yM: rangeM * Math.sin(rad) } : [];
  });
}

export function scanMap(scene: ScanScene, size: Size, braille: boolean): string[] {
  const { width, height } = size;
  const cellM = cellMetres(scene.body, size);
  const [middleColumn, middleRow] = [Math.floor(width / 2), Math.floor(height * 0.6)];
  const points = { path: path(scene), body: outline(scene.body, cellM / 4), echo: echoes(scene.rangesM) };
  const grid = new Grid(size);
  for (const { name, ascii, pen } of LAYERS) {
    const cells = new Map<number, number>();
    for (const { xM, yM } of points[name]) {
      const [column, row] = [middleColumn + 0.5 - yM / cellM, middleRow + 0.5 - xM / cellM / 2];
      if (!(column >= 0 && column < width && row >= 0 && row < height)) continue;
      const cell = Math.floor(row) * width + Math.floor(column);
      const dot = DOTS[2 * (Math.floor(row * 4) & 3) + (Math.floor(column * 2) & 1)]!;
      cells.set(cell, (cells.get(cell) ?? 0) | dot);
    }
    for (const [cell, dots] of cells)
      grid.write(
        cell % width,
        Math.floor(cell / width),
        braille ? String.fromCharCode(0x2800 + dots) : ascii,
        pen,
      );
  }
  grid.write(middleColumn, middleRow, '▲', PENS.strong);
  return grid.rows();
}
