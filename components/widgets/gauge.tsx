import { Text } from 'ink';
import { memo, type ReactNode } from 'react';
import { clamp } from '../../src/base/range.js';

interface Props {
  /** 0 to 1, or -1 to 1 when centred. */
  readonly share: number;
  readonly width: number;
  readonly centred?: boolean;
  readonly color?: string;
}

export const Gauge = memo(function Gauge({
  share,
  width,
  centred = false,
  color = 'cyan',
}: Props): ReactNode {
  const room = Math.max(1, centred ? Math.floor((width - 1) / 2) : width);
  const bar = (part: number, reversed = false): string => {
    const filled = '▇'.repeat(part > 0 ? clamp(Math.round(part * room), 1, room) : 0);
    return reversed ? filled.padStart(room, '·') : filled.padEnd(room, '·');
  };
  return <Text color={color}>{centred ? `${bar(-share, true)}│${bar(share)}` : bar(share)}</Text>;
});
