/** Where everything goes. The focused device gets the room, and no other ever has less than a row. */
import { clamp } from '../../src/base/range.js';
import type { View } from '../../src/console/view/view.js';
import { deviceNamed } from '../../src/devices/index.js';
import { panelOf } from '../panels/index.js';
import { inside } from '../widgets/frame.js';
import { barRows } from './bar-rows.js';
import { helpRows } from './help-rows.js';
import { urgentRows } from './message-rows.js';
import type { Area } from './tile.js';

type DevicePart = 'panel' | 'summary' | 'track' | 'picture' | 'page' | 'wire';

export type Place = Area &
  (
    | { readonly part: DevicePart; readonly device: string }
    | { readonly part: 'bar' | 'help' | 'messages' | 'panelHints' | 'mainHints'; readonly device?: undefined }
  );

const MIN_PANEL_WIDTH = 40;
const MIN_SIDE_WIDTH = 28;
const PAGE_WIDTH = 40;
/** What the focused device keeps before any other gets more than a row. */
const ROOMY_HEIGHT = 18;

/** The focused panel, with what belongs beside it as far as there is width. */
function focusedPlaces(view: View, area: Area): Place[] {
  const { focus, snapshot } = view;
  const sides: { part: DevicePart; device: string; width: number }[] = [];
  const width = clamp(Math.round(area.width * 0.36), MIN_SIDE_WIDTH, 64);
  const tracked = deviceNamed(focus)?.travel ? focus : snapshot.driven;
  if (view.aside?.type === 'page') {
    if (area.width < MIN_PANEL_WIDTH + PAGE_WIDTH) return [{ ...area, part: 'page', device: focus }];
    sides.push({ part: 'page', device: focus, width: PAGE_WIDTH });
  } else if (panelOf(focus).picture)
    sides.push({ part: 'picture', device: focus, width: Math.min(width, 50) });
  if (tracked && snapshot.devices.some(({ id }) => id === tracked))
    sides.push({ part: 'track', device: tracked, width });

  const used = (): number => sides.reduce((sum, side) => sum + side.width, 0);
  while (sides.length > 0 && area.width - used() < MIN_PANEL_WIDTH) sides.pop();
  let x = area.width - used();
  return [
    { ...area, part: 'panel', device: focus, width: x },
    ...sides.map((side) => ({ ...area, ...side, x: (x += side.width) - side.width })),
  ];
}

function devicePlaces(view: View, { y, width, height }: Area): Place[] {
  const { focus } = view;
  const ids = view.snapshot.devices.map(({ id }) => id);
  const summaries = (devices: string[], from: number): Place[] =>
    devices.map((device, index) => ({ part: 'summary', device, x: 0, y: from + index, width, height: 1 }));
  const others = ids.filter((id) => id !== focus);
  if (height - others.length < 3 || !ids.includes(focus)) {
    const skipped = Math.max(0, ids.indexOf(focus) - height + 1);
    return summaries(ids.slice(skipped, skipped + height), y);
  }

  if (view.aside?.type === 'wire') {
    const panelHeight = Math.floor((height - others.length) * 0.45);
    const whole = panelHeight >= panelOf(focus).rows + 2;
    const [above, listed] = whole ? [panelHeight, others] : [0, ids];
    const wireHeight = height - above - listed.length;
    return [
      ...(whole ? focusedPlaces(view, { x: 0, y, width, height: above }) : []),
      { part: 'wire', device: focus, x: 0, y: y + above, width, height: wireHeight },
      ...summaries(listed, y + above + wireHeight),
    ];
  }

  const inRow = others.slice(0, Math.floor(width / MIN_PANEL_WIDTH));
  const rowHeight = Math.max(0, ...inRow.map((id) => panelOf(id).rows + 2));
  const framed = height - rowHeight - (others.length - inRow.length) >= ROOMY_HEIGHT ? inRow : [];
  const listed = others.slice(framed.length);
  const top = height - listed.length - (framed.length > 0 ? rowHeight : 0);
  const edge = (index: number): number => Math.floor((width * index) / framed.length);
  return [
    ...focusedPlaces(view, { x: 0, y, width, height: top }),
    ...framed.map((device, index): Place => ({
      part: 'panel',
      device,
      x: edge(index),
      y: y + top,
      width: edge(index + 1) - edge(index),
      height: rowHeight,
    })),
    ...summaries(listed, y + height - listed.length),
  ];
}

/** The help takes the rows that it needs. The devices keep the rest, if that is a row for each. */
function helpPlaces(view: View, area: Area): Place[] {
  const left = area.height - helpRows(view.help, inside(area)).length - 2;
  if (left < view.snapshot.devices.length) return [{ part: 'help', ...area }];
  return [
    ...devicePlaces(view, { ...area, height: left }),
    { part: 'help', ...area, y: area.y + left, height: area.height - left },
  ];
}

/** As the screen shrinks, the state bar and the e-stop hint are the last to go. */
export function layOut(view: View): Place[] {
  const { columns: width, rows } = view;
  const strip = (y: number, height: number): Area => ({ x: 0, y, width, height });
  const footer = clamp(rows - 1, 0, rows > 5 ? 2 : 1);
  const bar = Math.min(barRows(view).length, Math.max(1, Math.floor(rows / 4)));
  const room = rows - bar - footer;
  const help = view.dialog?.type === 'help';
  // Questions and alarms take what they need, short of a row for each device.
  const urgent = Math.min(
    urgentRows(view).length,
    Math.max(room - view.snapshot.devices.length, Math.min(room, 2)),
  );
  const logged = view.logBack > 0 ? Math.floor(room * 0.4) : clamp(Math.floor(rows / 7), 2, 10);
  const messages = Math.max(urgent, help || room < 10 ? 0 : logged);
  const main = strip(bar, room - messages);
  const places: Place[] = [
    { part: 'bar', ...strip(0, bar) },
    ...(help ? helpPlaces : devicePlaces)(view, main),
    { part: 'messages', ...strip(bar + main.height, messages) },
    { part: 'panelHints', ...strip(rows - 2, footer - 1) },
    { part: 'mainHints', ...strip(rows - 1, Math.min(1, footer)) },
  ];
  return places.filter(({ height }) => height > 0);
}
