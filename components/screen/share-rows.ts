import { clamp } from '../../src/base/range.js';
import type { View } from '../../src/console/view/view.js';
import { inside } from '../kit/size.js';
import { barRows } from './bar-text.js';
import { helpColumns, rowsIn } from './help-text.js';
import { urgentCount } from './message-text.js';

export type Rows = Readonly<
  Record<'bar' | 'programs' | 'devices' | 'help' | 'messages' | 'firstKeys' | 'footer', number>
>;

/** The help takes the rows that it needs. The devices keep the rest, if that is a row for each. */
function helpHeight(view: View, room: number): number {
  const needed = rowsIn(helpColumns(view, inside({ width: view.columns, height: room }))) + 2;
  return room - needed < view.snapshot.devices.length ? room : needed;
}

/**
 * The height of each part of the screen. The parts choose what to show by their height, so it is settled
 * before they render. As the screen shrinks, the state bar and the e-stop hint are the last to go.
 */
export function shareRows(view: View): Rows {
  const { rows, snapshot, dialog, logBack } = view;
  const footer = clamp(rows - 1, 0, rows > 5 ? 2 : 1);
  // The first row has the state, and any other with a left side lists what is on. Those are never dropped.
  const essential = Math.min(barRows(view).filter(({ left }) => left.length > 0).length, rows - footer);
  const bar = Math.max(essential, Math.min(barRows(view).length, Math.floor(rows / 4)));
  const programs = Math.min(snapshot.programs?.length ?? 0, Math.floor(rows / 12));
  const firstKeys = view.firstKeys.length > 0 && rows >= 20 ? 1 : 0;
  const room = rows - bar - programs - firstKeys - footer;
  const helping = dialog?.type === 'help';
  // Questions and alarms take what they need, but leave a row for each device.
  const urgent = Math.min(urgentCount(view), Math.max(room - snapshot.devices.length, Math.min(room, 2)));
  const logged = logBack > 0 ? Math.floor(room * 0.4) : clamp(Math.floor(rows / 7), 2, 10);
  const messages = Math.max(urgent, helping || room < 10 ? 0 : logged);
  const help = helping ? helpHeight(view, room - messages) : 0;
  return { bar, programs, devices: room - messages - help, help, messages, firstKeys, footer };
}
