/** A click focuses and the wheel scrolls. Nothing here can move, arm or answer anything. */
import type { Mouse } from '../terminal/decoder.js';
import { type KeyContext, focusOn, liveKeys } from './key-context.js';
import { actionOf, isCursor, whyNot } from './panel-keys.js';
import { rowsOf } from './workspace.js';

/** On a page the wheel acts as the up and down keys, but only if they just move the cursor. */
function scrollPage(context: KeyContext, rows: number): void {
  const control = liveKeys(context).panel.find(({ keys }) => keys.includes(rows < 0 ? 'up' : 'down'));
  const action = control && !whyNot(context, control) && actionOf(context, control);
  if (action && isCursor(action)) context.workspace.change(action.ui);
}

export function useMouse(context: KeyContext, mouse: Mouse): void {
  const { workspace } = context;
  const { device, aside } = workspace.geometry.at(mouse.column, mouse.row);
  if (mouse.action === 'click') {
    // An open question is about the focused device.
    if (!device || device === workspace.focus || workspace.dialog) return;
    // Otherwise a held key would go on moving a device that no longer has the focus.
    context.sender.end('refocused');
    focusOn(context, device);
  } else if (!aside || workspace.dialog) workspace.scroll(rowsOf(mouse));
  else if (workspace.aside?.type === 'wire') workspace.scrollWire(rowsOf(mouse));
  else scrollPage(context, rowsOf(mouse));
}
