import { Box, Text } from 'ink';
import type { ReactNode } from 'react';

export interface Label {
  readonly text: string;
  readonly color?: string | undefined;
}

interface Props {
  readonly title: string;
  readonly status?: Label;
  readonly footnote?: Label;
  readonly width: number;
  readonly height: number;
  readonly focused?: boolean;
  readonly children: ReactNode;
}

/** A label with its spaces, cut to the room that there is. */
function fit(label: string, room: number): string {
  if (label === '' || room < 4) return '';
  return ` ${label.length > room - 2 ? `${label.slice(0, room - 3)}…` : label} `;
}

/** A box with a title and a status in its top edge and a footnote in its bottom edge. Focus is a heavy line. */
export function Frame({
  title,
  status,
  footnote,
  width,
  height,
  focused = false,
  children,
}: Props): ReactNode {
  const [topLeft, topRight, bottomLeft, bottomRight, rule = ''] = focused ? '┏┓┗┛━' : '╭╮╰╯─';
  const inner = Math.max(0, width - 2);
  const right = fit(status?.text ?? '', inner - 6);
  const left = fit(title, inner - right.length);
  const note = fit(footnote?.text ?? '', inner);
  return (
    <Box flexDirection="column" width={width} height={height} flexShrink={0}>
      <Text wrap="truncate">
        {topLeft}
        <Text bold>{left}</Text>
        {rule.repeat(inner - left.length - right.length)}
        <Text color={status?.color}>{right}</Text>
        {topRight}
      </Text>
      {/* Ink forgets which edges are off when only borderStyle changes, so a change of focus remounts it. */}
      <Box
        key={String(focused)}
        height={Math.max(0, height - 2)}
        borderStyle={focused ? 'bold' : 'round'}
        borderTop={false}
        borderBottom={false}
        paddingX={1}
        flexDirection="column"
        overflowY="hidden"
      >
        <Box flexDirection="column" flexShrink={0}>
          {children}
        </Box>
      </Box>
      <Text wrap="truncate">
        {bottomLeft}
        <Text color={footnote?.color} dimColor={!footnote?.color}>
          {note}
        </Text>
        {rule.repeat(inner - note.length)}
        {bottomRight}
      </Text>
    </Box>
  );
}
