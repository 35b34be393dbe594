import { Box, Text } from 'ink';
import { memo, type ReactNode } from 'react';
import type { CameraView } from '../../src/console/view/view.js';
import { useView } from '../hooks.js';
import { Frame } from '../kit/frame.js';
import { Label } from '../kit/label.js';
import { inside, type Size } from '../kit/size.js';
import { span, type Span } from '../kit/tones.js';
import { holdsPicture } from './geometry.js';

const MOST_TROUBLE_ROWS = 4;

function statusOf({ fresh, figures: { ageMs, framesPerS } }: CameraView): Span[] {
  if (ageMs === null) return [span(' NO PICTURE ', 'warning')];
  if (!fresh) return [span(` NOT LIVE: ${Math.floor(ageMs / 1000)} s old `, 'danger')];
  return [span(`${Math.round(framesPerS)} fps  ${10 * Math.round(ageMs / 10)} ms`, 'quiet')];
}

/**
 * The camera's frame, with a box that src/console/camera/picture.ts draws in. The box's blanks are in italics:
 * the painter then leaves them alone while the box stays, and paints over the picture when it goes.
 */
export const CameraPanel = memo(function CameraPanel({ width, height }: Size): ReactNode {
  const { place, status, trouble, required } = useView(({ camera }) => ({
    place: camera!.place,
    status: statusOf(camera!),
    trouble: camera!.fresh ? '' : camera!.trouble,
    required: camera!.required,
  }));
  const room = inside({ width, height });
  const troubleRows = trouble
    ? Math.min(MOST_TROUBLE_ROWS, room.height, Math.ceil((trouble.length + 8) / room.width))
    : 0;
  const rows = room.height - troubleRows;
  return (
    <Frame
      title="Camera"
      status={status}
      footnote={[span(required ? `${place}, required` : place, 'quiet')]}
      width={width}
      height={height}
    >
      {rows > 0 && (
        <Box ref={holdsPicture} width={room.width} height={rows}>
          <Text italic>{Array<string>(rows).fill(' '.repeat(room.width)).join('\n')}</Text>
        </Box>
      )}
      {trouble && (
        <Label tone="warning" wrap="wrap">
          {trouble.charAt(0).toUpperCase() + trouble.slice(1)}
        </Label>
      )}
    </Frame>
  );
});
