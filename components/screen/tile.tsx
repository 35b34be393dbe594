import { Box, Transform } from 'ink';
import { createContext, type ReactNode, use, useMemo } from 'react';
import { useStore } from 'zustand';
import type { ViewStore } from '../../src/console/view/store.js';
import type { View } from '../../src/console/view/view.js';
import type { Size } from '../widgets/frame.js';

export interface Area extends Size {
  readonly x: number;
  readonly y: number;
}

export const Store = createContext<ViewStore | null>(null);

interface Props {
  readonly area: Area;
  /** Rows no wider than the area. */
  readonly draw: (view: View) => readonly string[];
}

/** Follows the rows made from the view. The component renders again only when they change. */
function useRows(draw: Props['draw']): readonly string[] {
  const select = useMemo(() => {
    let drawnFor: View | undefined;
    let rows: readonly string[] = [];
    return (view: View): readonly string[] => {
      // React asks several times for each view.
      const next = view === drawnFor ? rows : draw((drawnFor = view));
      if (next.length !== rows.length || next.some((row, index) => row !== rows[index])) rows = next;
      return rows;
    };
  }, [draw]);
  return useStore(use(Store)!, select);
}

/** The rows take the place of blank lines. Ink would measure text of their own, and cache every one for ever. */
function Rows({ area: { height }, draw }: Props): ReactNode {
  const rows = useRows(draw);
  const rowAt = (_blank: string, index: number): string => (index < height && rows[index]) || '';
  return <Transform transform={rowAt}>{'\n'.repeat(height)}</Transform>;
}

/** One rectangle of the screen, as a single Ink node, so that a frame in which it is unchanged costs nothing. */
export function Tile({ area, draw }: Props): ReactNode {
  const { x, y, width, height } = area;
  return (
    <Box position="absolute" marginLeft={x} marginTop={y} width={width} height={height}>
      <Rows area={area} draw={draw} />
    </Box>
  );
}
