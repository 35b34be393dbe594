import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import { unlessUnchanged } from './unchanged.js';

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

type EdgeProps = Pick<Props, 'width' | 'focused'> & { readonly title?: string; readonly label?: Label };

const TopEdge = unlessUnchanged(function TopEdge({
  title = '',
  label,
  width,
  focused,
}: EdgeProps): ReactNode {
  const [start, end, rule = ''] = focused ? '┏┓━' : '╭╮─';
  const inner = Math.max(0, width - 2);
  const right = fit(label?.text ?? '', inner - 6);
  const left = fit(title, inner - right.length);
  return (
    <Text wrap="truncate">
      {start}
      <Text bold>{left}</Text>
      {rule.repeat(inner - left.length - right.length)}
      <Text color={label?.color}>{right}</Text>
      {end}
    </Text>
  );
});

const BottomEdge = unlessUnchanged(function BottomEdge({ label, width, focused }: EdgeProps): ReactNode {
  const [start, end, rule = ''] = focused ? '┗┛━' : '╰╯─';
  const inner = Math.max(0, width - 2);
  const note = fit(label?.text ?? '', inner);
  return (
    <Text wrap="truncate">
      {start}
      <Text color={label?.color} dimColor={!label?.color}>
        {note}
      </Text>
      {rule.repeat(inner - note.length)}
      {end}
    </Text>
  );
});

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
  return (
    <Box flexDirection="column" width={width} height={height} flexShrink={0}>
      <TopEdge title={title} label={status} width={width} focused={focused} />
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
      <BottomEdge label={footnote} width={width} focused={focused} />
    </Box>
  );
}
