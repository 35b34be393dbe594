import { Text } from 'ink';
import { memo, type ReactNode } from 'react';
import { useView } from '../hooks.js';
import { Frame } from '../kit/frame.js';
import { Label } from '../kit/label.js';
import { inside } from '../kit/size.js';
import { span } from '../kit/tones.js';
import { identify } from '../panels/index.js';
import type { DeviceProps } from './device-state.js';
import { clickable } from './geometry.js';
import { WireRow } from './wire-row.js';

const DETAIL_ROWS = 3;
const KEY = [span('→ sent  ← received', 'quiet')];

/** A device's latest frames, newest at the bottom, in hex and in words. Paused, the last is shown in full. */
export const WireView = memo(function WireView({ device, ...size }: DeviceProps): ReactNode {
  const title = useView(({ snapshot }) => `Wire: ${identify(snapshot, device).title}`);
  const wire = useView(({ aside }) => (aside?.type === 'wire' ? aside : null));
  if (!wire) return null;
  const { frames, paused, back, hideRoutine } = wire;
  const { width, height } = inside(size);
  // Whole bytes, and the sign that there are more.
  const hexWidth = Math.max(7, 3 * Math.floor(size.width / 8 - 1) + 1);
  const perRow = 3 * Math.floor(width / 3);
  const shown = frames
    .slice(0, frames.length - back)
    .slice(-Math.max(1, height - (paused ? DETAIL_ROWS : 0)));
  const last = shown.at(-1);
  const status = [
    span(hideRoutine ? 'polling hidden, ' : ''),
    paused ? span(`paused, ${back} back`, 'warning') : span('live'),
  ];
  return (
    <Frame
      ref={clickable({ device, aside: true })}
      {...size}
      title={title}
      status={status}
      footnote={KEY}
      focused
    >
      {!last && (
        <Label tone="quiet">{hideRoutine ? 'Nothing but routine polling so far.' : 'No frames yet.'}</Label>
      )}
      {shown.map((frame, index) => (
        <WireRow key={index} frame={frame} hexWidth={hexWidth} selected={paused && frame === last} />
      ))}
      {paused &&
        last &&
        [last.hex.slice(0, perRow), last.hex.slice(perRow), last.text].map((row, index) => (
          <Text key={index} wrap="truncate">
            {row || ' '}
          </Text>
        ))}
    </Frame>
  );
});
