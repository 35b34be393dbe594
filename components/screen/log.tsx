import { Box, Text } from 'ink';
import type { ReactNode } from 'react';
import { useView } from '../hooks.js';
import { clockTime } from '../kit/format.js';
import { Label } from '../kit/label.js';

/** Entries are past events, so only their times are coloured. */
const TIME_TONES = { info: 'quiet', warn: 'warning', alarm: 'danger' } as const;

/** The event log, newest at the bottom. While it is scrolled, its last row says how far. */
export function Log({ height }: { readonly height: number }): ReactNode {
  const { entries, newer, scrolled } = useView(({ log, logBack }) => {
    const end = Math.max(log.length - logBack, Math.min(height, log.length));
    return {
      entries: log.slice(Math.max(0, end - height), end),
      newer: log.length - end,
      scrolled: logBack > 0,
    };
  });
  return entries.map(({ wallMs, level, text }, index) => (
    <Box key={index} paddingLeft={1} justifyContent="space-between">
      <Label>
        <Label tone={TIME_TONES[level]}>{clockTime(wallMs)}</Label>{' '}
        <Text dimColor={level === 'info' && !scrolled}>{text}</Text>
      </Label>
      {scrolled && index === entries.length - 1 && (
        <Box flexShrink={0}>
          <Text inverse> {newer > 0 ? `▼ ${newer} newer` : 'whole log'} </Text>
        </Box>
      )}
    </Box>
  ));
}
