import type { Geometry, View } from '../../src/console/view/view.js';
import { inside } from '../widgets/frame.js';
import { helpRows } from './help-rows.js';
import { layOut, type Place } from './layout.js';
import { urgentRows } from './message-rows.js';

const placeOf = (view: View, part: Place['part']): Place | undefined =>
  layOut(view).find((place) => place.part === part);

/** Answers the keys' and the mouse's questions about the view that is on screen. */
export function geometryOf(shown: () => View): Geometry {
  return {
    at(column, row) {
      const place = layOut(shown()).find(
        ({ x, y, width, height }) => column >= x && column < x + width && row >= y && row < y + height,
      );
      return { device: place?.device, aside: place?.part === 'page' || place?.part === 'wire' };
    },
    reach() {
      const view = shown();
      const help = placeOf(view, 'help');
      // The log has more rows while it is scrolled.
      const logRows = (placeOf({ ...view, logBack: 1 }, 'messages')?.height ?? 0) - urgentRows(view).length;
      return {
        help: help ? Math.max(0, helpRows(view.help, inside(help)).length - inside(help).height) : 0,
        log: Math.min(Math.max(0, view.log.length - 1), Math.max(1, view.log.length - logRows)),
      };
    },
  };
}
