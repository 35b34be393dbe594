import { useRef } from 'react';
import { unstyled } from '../../src/console/paint/cells.js';

/** What the painter sends to reach a run of changed cells and set its colour, and for each braille cell. */
const [RUN_BYTES, CELL_BYTES] = [10, 3];

function bytesBetween(before: readonly string[], after: readonly string[]): number {
  let bytes = 0;
  after.forEach((styled, row) => {
    const [was, is] = [unstyled(before[row] ?? ''), unstyled(styled)];
    for (let column = 0; column < is.length; column++)
      if (is[column] !== was[column])
        bytes += CELL_BYTES + (is[column - 1] === was[column - 1] ? RUN_BYTES : 0);
  });
  return bytes;
}

/**
 * Holds a picture on screen until the bytes that drew it are paid for at `bytesPerS`, so that a busy one is
 * redrawn less often. `atMs` is the time of its subject. A new `key` is drawn at once.
 */
export function useRationed(draw: () => string[], atMs: number, key: string, bytesPerS: number): string[] {
  const shown = useRef({ rows: [] as string[], key: '', atMs: 0, untilMs: 0 });
  const last = shown.current;
  if (key === last.key && atMs >= last.atMs && atMs < last.untilMs) return last.rows;
  const rows = draw();
  shown.current = { rows, key, atMs, untilMs: atMs + (1000 * bytesBetween(last.rows, rows)) / bytesPerS };
  return rows;
}
