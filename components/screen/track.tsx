import type { ReactNode } from 'react';
import { NO_PAST } from '../../src/console/view/history.js';
import { titleOf } from '../../src/devices/index.js';
import { wrap } from '../widgets/format.js';
import { frame, inside } from '../widgets/frame.js';
import { remember } from '../widgets/remember.js';
import { quiet } from '../widgets/style.js';
import { trackMap, viewportFor } from '../widgets/track-map.js';
import { type DeviceProps, faded, forDevice, staleSeconds } from './device-state.js';
import { Tile } from './tile.js';

/** Where a vehicle is thought to have been, seen from above, and what that is worked out from. */
export function Track({ id, area }: DeviceProps): ReactNode {
  const draw = forDevice(id, (device, view) => {
    const { travel, pose, trail } = view.history[id] ?? NO_PAST;
    const title = `${view.focus === id ? '' : `${titleOf(id)} `}track, estimated`;
    const source = travel ? `from ${travel.from}` : 'its motion is not known now';
    const key = [area.width, area.height, title, source, staleSeconds(device, view)].join();
    return remember(pose, key, () => {
      const { width, height } = inside(area);
      const caption = wrap(source, width).map(quiet);
      const size = { width, height: Math.max(0, height - caption.length) };
      const path = [...trail, pose];
      const viewport = viewportFor(path, size);
      const footnote = travel && quiet(travel.toScale ? `+ every ${viewport.gridM} m` : 'not to scale');
      const rows = faded(trackMap(path, viewport, size), device, view);
      return frame({ ...area, title, footnote: footnote ?? '' }, [...rows, ...caption]);
    });
  });
  return <Tile area={area} draw={draw} />;
}
