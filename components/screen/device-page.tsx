import type { ReactNode } from 'react';
import { panelOf } from '../panels/index.js';
import { frame, inside } from '../widgets/frame.js';
import { type DeviceProps, drawingOf, faded, forDevice } from './device-state.js';
import { Tile } from './tile.js';

/** The page that a device's keys have opened. */
export function DevicePage({ id, area }: DeviceProps): ReactNode {
  const draw = forDevice(id, (device, view) => {
    const { aside } = view;
    if (aside?.type !== 'page') return [];
    const rows = panelOf(id).pages?.[aside.page]?.draw(drawingOf(device, view, inside(area))) ?? [];
    return frame({ ...area, title: aside.page, focused: true }, faded(rows, device, view));
  });
  return <Tile area={area} draw={draw} />;
}
