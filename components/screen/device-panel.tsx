import type { ReactNode } from 'react';
import type { DeviceView, View } from '../../src/console/view/view.js';
import { panelOf } from '../panels/index.js';
import { wrap } from '../widgets/format.js';
import { frame, inside, type Size } from '../widgets/frame.js';
import { MIN_PLOT_HEIGHT, plot } from '../widgets/plot.js';
import { quiet } from '../widgets/style.js';
import {
  type DeviceProps,
  drawingOf,
  faded,
  forDevice,
  isAbsent,
  nameOf,
  statusOf,
  troubleOf,
} from './device-state.js';
import { Tile } from './tile.js';

/** A second plot is drawn only where each can have this many rows. */
const SHARED_PLOT_HEIGHT = 8;

function contents(device: DeviceView, view: View, size: Size): string[] {
  if (isAbsent(device)) return [...wrap(device.reason, size.width), quiet('Retrying.')];
  const panel = panelOf(device.id);
  const body = panel.body(drawingOf(device, view, size));
  const room = size.height - panel.rows;
  if (room < MIN_PLOT_HEIGHT || view.focus !== device.id) return faded(body, device, view);
  const plots = panel.plots?.slice(0, Math.max(1, Math.floor(room / SHARED_PLOT_HEIGHT))) ?? [];
  const each = { width: size.width, height: Math.floor(room / plots.length) };
  const samples = view.history[device.id]?.samples ?? [];
  const drawn = plots.flatMap((series) => plot(series, samples, device.telemetry, each));
  const gap = body.length + drawn.length < size.height ? [''] : [];
  return faded([...body, ...gap, ...drawn], device, view);
}

/** A device in its frame, with its plots if it has the focus and the room. */
export function DevicePanel({ id, area }: DeviceProps): ReactNode {
  const draw = forDevice(id, (device, view) => {
    const focused = view.focus === id;
    const usual = isAbsent(device)
      ? device.address
      : panelOf(id).footnote(device.telemetry, view.ui[id] ?? {}, focused);
    const footnote = troubleOf(device, view) ?? quiet(usual);
    const edges = { ...area, title: nameOf(device, view), status: statusOf(device, view), footnote, focused };
    return frame(edges, contents(device, view, inside(area)));
  });
  return <Tile area={area} draw={draw} />;
}
