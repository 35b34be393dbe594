import { Box } from 'ink';
import { memo, type ReactNode } from 'react';
import { Label } from './label.js';
import type { Span } from './tones.js';

export interface Column {
  readonly title?: string;
  /** Without the gap between columns. */
  readonly width: number;
  /** Figures stand at the right, which is the default. */
  readonly align?: 'left' | 'right';
  /** Takes the room that the other columns leave. */
  readonly grow?: boolean;
}

interface Props {
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly (string | Span)[])[];
  readonly gap?: number;
}

const Cell = memo(function Cell({ text, tone, width, align, grow }: Span & Column): ReactNode {
  return (
    <Box width={width} flexGrow={grow ? 1 : 0} justifyContent={align === 'left' ? 'flex-start' : 'flex-end'}>
      <Label tone={tone}>{text}</Label>
    </Box>
  );
});

/** Rows of cells, under a quiet heading if the columns have titles. Where room is short, all columns shrink. */
export function Table({ columns, rows, gap = 1 }: Props): ReactNode {
  const heading = columns.map(({ title = '' }): Span => ({ text: title, tone: 'quiet' }));
  return [...(columns.some(({ title }) => title) ? [heading] : []), ...rows].map((cells, row) => (
    <Box key={row} height={1} columnGap={gap}>
      {columns.map((column, index) => {
        const cell = cells[index] ?? '';
        return <Cell key={index} {...column} {...(typeof cell === 'string' ? { text: cell } : cell)} />;
      })}
    </Box>
  ));
}
