import { Box, Text } from 'ink';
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

/** Follows a text made from the view. The component renders again only when that text changes. */
function useText(make: (view: View) => string): string {
  const select = useMemo(() => {
    // React asks several times for each view.
    let last: { view: View; text: string } | undefined;
    return (view: View): string => (last = last?.view === view ? last : { view, text: make(view) }).text;
  }, [make]);
  return useStore(use(Store)!, select);
}

function Rows({ make }: { readonly make: (view: View) => string }): ReactNode {
  return <Text wrap="truncate">{useText(make)}</Text>;
}

interface Props {
  readonly area: Area;
  /** Rows no wider than the area. */
  readonly draw: (view: View) => readonly string[];
}

/** One rectangle of the screen, as a single Ink node, so that a frame in which it is unchanged costs nothing. */
export function Tile({ area: { x, y, width, height }, draw }: Props): ReactNode {
  return (
    <Box position="absolute" marginLeft={x} marginTop={y} width={width} height={height}>
      <Rows make={(view) => draw(view).slice(0, height).join('\n')} />
    </Box>
  );
}
