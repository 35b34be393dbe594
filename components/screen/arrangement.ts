/** Which devices get a frame, and what stands beside the focused one. Every other device keeps at least a row. */
import { clamp } from '../../src/base/range.js';
import type { View } from '../../src/console/view/view.js';
import type { Size } from '../kit/size.js';
import { identify } from '../panels/index.js';

/** A frame in the focused device's row. */
export interface Part {
  readonly type: 'panel' | 'page' | 'camera' | 'check' | 'picture' | 'scan' | 'track';
  readonly device: string;
  readonly width: number;
}

/** From top to bottom. A band with no height is left out. */
export interface Arrangement {
  readonly focused: { readonly height: number; readonly parts: readonly Part[] };
  readonly wire: { readonly height: number; readonly device: string };
  readonly framed: { readonly height: number; readonly devices: readonly string[] };
  /** The devices that get one row each. */
  readonly listed: readonly string[];
}

const MIN_PANEL_WIDTH = 40;
/** What a panel needs for all its columns, and for its plot's heading. */
const ROOMY_PANEL_WIDTH = 52;
const MIN_SIDE_WIDTH = 28;
const PAGE_WIDTH = 40;
const MIN_CAMERA_WIDTH = 40;
const CHECK_WIDTH = 76;
/** What the focused device keeps before any other gets more than a row. */
const ROOMY_HEIGHT = 18;

/** The focused panel, with what belongs beside it as far as there is width. */
function focusedParts({ focus, snapshot, camera, aside }: View, room: number): Part[] {
  const { panel, tracked } = identify(snapshot, focus);
  const sides: Part[] = [];
  const width = clamp(Math.round(room * 0.36), MIN_SIDE_WIDTH, 64);
  if (aside?.type === 'check') {
    if (room < MIN_PANEL_WIDTH + CHECK_WIDTH) return [{ type: 'check', device: focus, width: room }];
    return [
      { type: 'check', device: focus, width: CHECK_WIDTH },
      { type: 'panel', device: focus, width: room - CHECK_WIDTH },
    ];
  }
  if (aside?.type === 'page') {
    if (room < MIN_PANEL_WIDTH + PAGE_WIDTH) return [{ type: 'page', device: focus, width: room }];
    sides.push({ type: 'page', device: focus, width: PAGE_WIDTH });
  } else if (panel.picture) sides.push({ type: 'picture', device: focus, width: Math.min(width, 50) });
  const vehicle = tracked ? focus : snapshot.devices.find(({ id }) => id === snapshot.driven)?.id;
  if (snapshot.devices.some(({ id, obstacles }) => id === vehicle && obstacles))
    sides.push({ type: 'scan', device: vehicle!, width: Math.min(width, 56) });
  if (vehicle) sides.push({ type: 'track', device: vehicle, width });
  // Of all that stands beside the panel, only an open page outranks the camera.
  const cameraWidth = Math.max(MIN_CAMERA_WIDTH, Math.round(room * 0.4));
  if (camera)
    sides.splice(aside?.type === 'page' ? 1 : 0, 0, { type: 'camera', device: '', width: cameraWidth });

  const left = (): number => sides.reduce((rest, side) => rest - side.width, room);
  while (sides.length > 0 && left() < MIN_PANEL_WIDTH) {
    const last = sides.pop()!;
    const spare = left() - MIN_PANEL_WIDTH;
    // Beside a camera, a narrower scan or track is better than none.
    if (sides.at(-1)?.type === 'camera' && last.type !== 'picture' && spare >= MIN_SIDE_WIDTH)
      sides.push({ ...last, width: spare });
  }
  const last = sides.at(-1);
  // A track that is second beside the panel gives up width first, as it is drawn to any scale.
  if (last?.type === 'track' && sides.length > 1 && left() < ROOMY_PANEL_WIDTH)
    sides.splice(-1, 1, {
      ...last,
      width: Math.max(MIN_SIDE_WIDTH, last.width + left() - ROOMY_PANEL_WIDTH),
    });
  return [{ type: 'panel', device: focus, width: left() }, ...sides];
}

export function arrange(view: View, { width, height }: Size): Arrangement {
  const { focus, snapshot } = view;
  const ids = snapshot.devices.map(({ id }) => id);
  const others = ids.filter((id) => id !== focus);
  const frameHeight = (id: string): number => identify(snapshot, id).panel.rows + 2;
  const nothing = {
    focused: { height: 0, parts: [] },
    wire: { height: 0, device: focus },
    framed: { height: 0, devices: [] },
  };
  const focused = (rows: number): Arrangement['focused'] => ({
    height: rows,
    parts: focusedParts(view, width),
  });
  const room = height - others.length;

  if (room < 3 || !ids.includes(focus)) {
    const skipped = Math.max(0, ids.indexOf(focus) - height + 1);
    return { ...nothing, listed: ids.slice(skipped, skipped + height) };
  }

  if (view.aside?.type === 'wire') {
    const above = Math.floor(room * 0.45);
    return above >= frameHeight(focus)
      ? { ...nothing, focused: focused(above), wire: { height: room - above, device: focus }, listed: others }
      : { ...nothing, wire: { height: room - 1, device: focus }, listed: ids };
  }

  const inRow = others.slice(0, Math.floor(width / MIN_PANEL_WIDTH));
  const rowHeight = Math.max(0, ...inRow.map(frameHeight));
  const left = room + inRow.length - rowHeight;
  if (left < ROOMY_HEIGHT) return { ...nothing, focused: focused(room), listed: others };
  const framed = { height: rowHeight, devices: inRow };
  return { ...nothing, focused: focused(left), framed, listed: others.slice(inRow.length) };
}
