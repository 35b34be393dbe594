import { Text } from 'ink';
import type { ReactNode } from 'react';
import type { Dialog } from '../../src/console/view/view.js';
import { clockTime } from '../widgets/format.js';
import { Frame } from '../widgets/frame.js';
import { Line } from '../widgets/line.js';

interface Props {
  readonly title: string;
  readonly wire: Extract<Dialog, { type: 'wire' }>;
  readonly width: number;
  readonly height: number;
}

/** A device's latest frames, newest at the bottom, in hex and in words. Paused, the last is shown at length. */
export function WireView({ title, wire: { frames, paused, back }, width, height }: Props): ReactNode {
  const hexWidth = Math.max(8, 3 * Math.floor(width / 8 - 1) - 1);
  const shown = frames.slice(0, frames.length - back).slice(-Math.max(1, height - 2 - (paused ? 3 : 0)));
  const last = shown.at(-1);
  const perRow = 3 * Math.floor((width - 4) / 3);
  return (
    <Frame
      title={`Wire: ${title}`}
      status={paused ? { text: `paused, ${back} back`, color: 'yellow' } : { text: 'live', color: 'green' }}
      footnote={{ text: '→ sent  ← received' }}
      width={width}
      height={height}
      focused
    >
      {!last && <Line dimColor>No frames yet.</Line>}
      {shown.map(({ wallMs, direction, hex, text, malformed }, index) => (
        <Line
          key={index}
          inverse={paused && index === shown.length - 1}
          color={malformed ? 'red' : undefined}
        >
          <Text dimColor>{`${clockTime(wallMs).slice(6)}.${String(wallMs % 1000).padStart(3, '0')} `}</Text>
          <Text color={direction === 'tx' ? 'cyan' : 'green'}>
            {`${direction === 'tx' ? '→' : '←'} ${(hex.length > hexWidth ? `${hex.slice(0, hexWidth - 2)}…` : hex).padEnd(hexWidth)}`}
          </Text>
          {` ${text}`}
        </Line>
      ))}
      {paused &&
        last &&
        [last.hex.slice(0, perRow), last.hex.slice(perRow), last.text].map((row, index) => (
          <Line key={`detail ${index}`}>{row || ' '}</Line>
        ))}
    </Frame>
  );
}
