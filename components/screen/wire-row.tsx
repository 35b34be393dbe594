import { Text } from 'ink';
import { memo, type ReactNode } from 'react';
import type { WireFrame } from '../../src/client/protocol/snapshot.js';
import { clockTime } from '../kit/format.js';
import { Label } from '../kit/label.js';

interface Props {
  readonly frame: WireFrame;
  readonly hexWidth: number;
  readonly selected: boolean;
}

/** One frame: its time, its direction, its first bytes and its meaning. */
export const WireRow = memo(function WireRow({ frame, hexWidth, selected }: Props): ReactNode {
  const { wallMs, direction, hex, text, malformed } = frame;
  const time = `${clockTime(wallMs)}.${String(wallMs % 1000).padStart(3, '0')}`;
  const bytes = hex.length > hexWidth ? `${hex.slice(0, hexWidth - 1)}…` : hex.padEnd(hexWidth);
  return (
    <Text wrap="truncate" inverse={selected}>
      <Text dimColor={!selected}>{time}</Text> {direction === 'tx' ? '→' : '←'}{' '}
      <Text dimColor={!selected}>{bytes}</Text>{' '}
      <Label tone={malformed && !selected ? 'danger' : 'plain'}>{text}</Label>
    </Text>
  );
});
