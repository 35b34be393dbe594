import type { ReactNode } from 'react';
import { panelOf } from '../panels/index.js';
import { frame, inside } from '../widgets/frame.js';
import { type DeviceProps, drawingOf, faded, forDevice, isAbsent } from './device-state.js';
import { Tile } from './tile.js';

/** The picture of a device that is no vehicle. */
export function DevicePicture({ id, area }: DeviceProps): ReactNode {
  const picture = panelOf(id).picture!;
  const draw = forDevice(id, (device, view) => {
    const rows = isAbsent(device) ? [] : picture.draw(drawingOf(device, view, inside(area)));
    return frame({ ...area, title: picture.title }, faded(rows, device, view));
  });
  return <Tile area={area} draw={draw} />;
}
