import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import { Frame } from '../kit/frame.js';
import { Spans } from '../kit/spans.js';
import { span } from '../kit/tones.js';
import type { Page } from './page.js';

interface Props {
  readonly sheet: NonNullable<Page['sheet']>;
  readonly width: number;
}

/** The lines of the help or of a question, in a frame, and the question as a band under it. */
export function SheetView({ sheet: { title, lines, below, ask }, width }: Props): ReactNode {
  const status = below > 0 ? [span(` ▼ ${below} more: j/k scroll `, 'inverse')] : [];
  return (
    <Box flexDirection="column" flexShrink={0}>
      {lines.length > 0 && (
        <Frame title={title} status={status} width={width} height={lines.length + 2} focused>
          {lines.map((spans, index) => (
            <Spans key={index} spans={spans} />
          ))}
        </Frame>
      )}
      {ask.map((text, index) => (
        <Text key={index} inverse wrap="truncate">
          {` ${index === 0 ? '?' : ' '} ${text}`.padEnd(width)}
        </Text>
      ))}
    </Box>
  );
}
