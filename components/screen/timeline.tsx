import { Text } from 'ink';
import type { ReactNode } from 'react';
import { clamp, indexes } from '../../src/base/range.js';
import { useView } from '../hooks.js';
import { clockTime } from '../kit/format.js';

/** Where several share a cell, the last of these shows. */
const SIGNS = Object.entries({ marker: 'M', forced: 'S', estop: 'E' });

function minutes(ms: number): string {
  return `${Math.floor(ms / 60_000)}:${(Math.floor((ms % 60_000) / 100) / 10).toFixed(1).padStart(4, '0')}`;
}

/** Where a replay stands, with E at each e-stop, S at each forced stop and M at each marker. */
export function Timeline({ width }: { readonly width: number }): ReactNode {
  const { startMs, endMs, positionMs, speed, paused, marks } = useView(({ timeline }) => timeline!);
  const left = ` ${paused ? 'paused ' : 'playing'} ${`${speed}×`.padEnd(5)} ${clockTime(positionMs)} `;
  const right = ` ${minutes(positionMs - startMs)} / ${minutes(endMs - startMs)}`;
  const room = Math.max(1, width - left.length - right.length - 1);
  const cell = (timeMs: number): number =>
    clamp(Math.floor(((timeMs - startMs) / Math.max(1, endMs - startMs)) * room), 0, room - 1);
  const bar: string[] = indexes(room).map((x) => (x < cell(positionMs) ? '━' : '·'));
  for (const [kind, sign] of SIGNS)
    for (const mark of marks) if (mark.kind === kind) bar[cell(mark.timeMs)] = sign;
  bar[cell(positionMs)] = '●';
  return (
    <Text wrap="truncate">
      {left}
      {bar.join('')}
      {right}
    </Text>
  );
}
