import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import { useView } from '../hooks.js';
import { Label } from '../kit/label.js';
import { noticeRows } from './message-text.js';

const TONES = { hint: 'strong', warn: 'warning', alarm: 'danger' } as const;

/** What needs attention now, most urgent first. The last row counts those that did not fit. */
export function Notices({ height }: { readonly height: number }): ReactNode {
  const rows = useView(noticeRows);
  return rows.slice(0, height).map(({ level, sign, text }, index) => (
    <Box key={index} justifyContent="space-between">
      <Label tone={TONES[level]}>{` ${sign} ${text} `}</Label>
      {index === height - 1 && rows.length > height && (
        <Box flexShrink={0}>
          <Text> (+{rows.length - height} more)</Text>
        </Box>
      )}
    </Box>
  ));
}
