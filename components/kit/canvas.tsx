import chalk from 'chalk';
import { Box, Transform } from 'ink';
import { type ReactNode, use } from 'react';
import { unstyled } from '../../src/console/paint/cells.js';
import { Faded } from './faded.js';

/**
 * A picture that was drawn cell by cell, usually on a `Grid`. Its rows may hold any colours, and must fit
 * the room. They take the place of blank lines as Ink writes the frame, so Ink never has to measure them.
 */
export function Canvas({ rows }: { readonly rows: readonly string[] }): ReactNode {
  const shown = use(Faded) ? rows.map((row) => chalk.dim(unstyled(row))) : rows;
  return (
    <Box height={rows.length} flexShrink={0}>
      <Transform transform={(_blank, index) => shown[index] ?? ''}>{'\n'.repeat(rows.length)}</Transform>
    </Box>
  );
}
