import { Box, type DOMElement, Text } from 'ink';
import type { ReactNode, Ref } from 'react';
import { Spans } from './spans.js';
import type { Size } from './size.js';
import { lengthOf, span, type Span } from './tones.js';

interface Props extends Size {
  readonly title: string;
  /** At the right of the top edge. */
  readonly status?: readonly Span[];
  /** In the bottom edge. */
  readonly footnote?: readonly Span[];
  readonly focused?: boolean;
  readonly ref?: Ref<DOMElement>;
  readonly children?: ReactNode;
}

/** The title gives way to the status, down to this width. */
const MIN_TITLE_WIDTH = 8;

const spaced = (spans: readonly Span[]): Span[] =>
  lengthOf(spans) === 0 ? [] : [span(' '), ...spans, span(' ')];

/** A border with text in its edges, around a column of children that is cut to fit. Focus is a heavy line. */
export function Frame(props: Props): ReactNode {
  const { title, status = [], footnote = [], focused = false, width, height, ref, children } = props;
  if (width < 4 || height < 2) return <Box width={width} height={height} />;
  return (
    <Box
      ref={ref}
      width={width}
      height={height}
      flexShrink={0}
      flexDirection="column"
      borderStyle={focused ? 'bold' : 'round'}
      borderDimColor={!focused}
    >
      <Box height={1} marginTop={-1} justifyContent="space-between">
        <Box flexGrow={1} flexBasis={0} minWidth={Math.min(title.length + 2, MIN_TITLE_WIDTH, width - 2)}>
          <Text wrap="truncate" inverse={focused}>{` ${title} `}</Text>
        </Box>
        <Spans spans={spaced(status)} />
      </Box>
      <Box height={height - 2} marginX={1} overflow="hidden" flexDirection="column">
        <Box flexShrink={0} flexDirection="column">
          {children}
        </Box>
      </Box>
      <Box height={1} marginBottom={-1}>
        <Spans spans={spaced(footnote)} />
      </Box>
    </Box>
  );
}
