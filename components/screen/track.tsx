import { memo, type ReactNode } from 'react';
import { NO_PAST } from '../../src/console/view/history.js';
import { useDevice } from '../hooks.js';
import { Canvas } from '../kit/canvas.js';
import { Faded } from '../kit/faded.js';
import { wrap } from '../kit/format.js';
import { Frame } from '../kit/frame.js';
import { Label } from '../kit/label.js';
import { inside } from '../kit/size.js';
import { span } from '../kit/tones.js';
import { trackMap, viewportFor } from '../kit/track-map.js';
import { identify } from '../panels/index.js';
import { type DeviceProps, isFaded } from './device-state.js';
import { clickable } from './geometry.js';

/** Where a vehicle is thought to have been, seen from above, and what that is worked out from. */
export const Track = memo(function Track({ device, ...size }: DeviceProps): ReactNode {
  const { title, source, toScale, faded, track } = useDevice(device, (state, view) => {
    const { travel, track } = view.history[device] ?? NO_PAST;
    return {
      title: `${view.focus === device ? '' : `${identify(view.snapshot, device).title} `}track, estimated`,
      source: travel ? `from ${travel.from}` : 'its motion is not known now',
      toScale: travel?.toScale,
      faded: isFaded(state, view),
      track,
    };
  });
  const { width, height } = inside(size);
  const caption = wrap(source, width);
  const map = { width, height: Math.max(0, height - caption.length) };
  const viewport = viewportFor(track, map);
  const scale = toScale === undefined ? '' : toScale ? `+ every ${viewport.gridM} m` : 'not to scale';
  return (
    <Frame ref={clickable({ device })} {...size} title={title} footnote={[span(scale, 'quiet')]}>
      <Faded value={faded}>
        <Canvas rows={trackMap(track, viewport, map)} />
      </Faded>
      <Label tone="quiet">{caption.join('\n')}</Label>
    </Frame>
  );
});
