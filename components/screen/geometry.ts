/** What the keys and the mouse need to know of the frame on screen. */
import { type DOMElement, measureElement } from 'ink';
import type { RefCallback } from 'react';
import type { Area } from '../../src/camera/drawing/codes.js';
import type { Geometry, View } from '../../src/console/view/view.js';
import { inside } from '../kit/size.js';
import { arrange } from './arrangement.js';
import { resultRows } from './check-text.js';
import { helpColumns, rowsIn } from './help-text.js';
import { urgentCount } from './message-text.js';
import { shareRows } from './share-rows.js';

const MIN_PICTURE_WIDTH = 8;

interface Target {
  readonly device: string;
  /** It is the open page or wire view. */
  readonly aside?: boolean;
}

const targets = new Map<DOMElement, Target>();

/** A `ref` that tells the mouse what a box shows. */
export function clickable(target: Target): RefCallback<DOMElement> {
  return (box) => {
    targets.set(box!, target);
    return () => void targets.delete(box!);
  };
}

let pictureBox: DOMElement | undefined;

/** A `ref` for the box that the camera's picture is drawn in. */
export const holdsPicture: RefCallback<DOMElement> = (box) => {
  pictureBox = box!;
  return () => void (pictureBox === box && (pictureBox = undefined));
};

function areaOf(box: DOMElement): Area {
  let [column, row] = [0, 0];
  // Ink knows each box's place within its parent.
  for (let node: DOMElement | undefined = box; node; node = node.parentNode) {
    column += node.yogaNode?.getComputedLeft() ?? 0;
    row += node.yogaNode?.getComputedTop() ?? 0;
  }
  return { column, row, ...measureElement(box) };
}

function covers(box: DOMElement, column: number, row: number): boolean {
  const { width, height, ...corner } = areaOf(box);
  const [x, y] = [column - corner.column, row - corner.row];
  return x >= 0 && x < width && y >= 0 && y < height;
}

function hiddenResultRows(view: View): number {
  if (view.check?.type !== 'result') return 0;
  const { height, parts } = arrange(view, { width: view.columns, height: shareRows(view).devices }).focused;
  const room = inside({ width: parts[0]?.width ?? 0, height });
  return Math.max(0, resultRows(view.check, room.width).length - room.height);
}

/** Nothing while the frame on screen is of another size than the terminal, as just after a resize. */
function cameraBox(): Area | undefined {
  if (!pictureBox) return undefined;
  let screen = pictureBox;
  while (screen.parentNode?.parentNode) screen = screen.parentNode;
  const [{ width, height }, area] = [measureElement(screen), areaOf(pictureBox)];
  const fits = width === (process.stdout.columns || width) && height === (process.stdout.rows || height);
  return fits && area.width >= MIN_PICTURE_WIDTH ? area : undefined;
}

export function geometryOf(shown: () => View): Geometry {
  return {
    at(column, row) {
      const target = [...targets].find(([box]) => covers(box, column, row))?.[1];
      return { device: target?.device, aside: target?.aside ?? false };
    },
    cameraBox,
    reach() {
      const view = shown();
      const { help } = shareRows(view);
      const helpRoom = inside({ width: view.columns, height: help });
      // The log has more rows while it is scrolled.
      const logRows = shareRows({ ...view, logBack: 1 }).messages - urgentCount(view);
      return {
        check: hiddenResultRows(view),
        help: help > 0 ? Math.max(0, rowsIn(helpColumns(view, helpRoom)) - helpRoom.height) : 0,
        log: Math.min(Math.max(0, view.log.length - 1), Math.max(1, view.log.length - logRows)),
      };
    },
  };
}
