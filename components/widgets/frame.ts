import { indexes } from '../../src/base/range.js';
import { fit, inverse, plain, quiet, widthOf } from './style.js';

export interface Size {
  readonly width: number;
  readonly height: number;
}

interface Edges extends Size {
  readonly title: string;
  readonly status?: string;
  readonly footnote?: string;
  readonly focused?: boolean;
}

/** The room for a frame's rows. */
export function inside({ width, height }: Size): Size {
  return { width: Math.max(0, width - 4), height: Math.max(0, height - 2) };
}

/** A label with its spaces, cut to the room that there is. */
function label(text: string, room: number): string {
  return text === '' || room < 4 ? '' : ` ${fit(text, Math.min(widthOf(text), room - 2))} `;
}

/** A box with a title and a status in its top edge and a footnote in its bottom edge. Focus is a heavy line. */
export function frame(edges: Edges, rows: readonly string[]): string[] {
  const { title, status = '', footnote = '', focused = false } = edges;
  const [topLeft, topRight, bottomLeft, bottomRight, rule = '', side = ''] = focused ? '┏┓┗┛━┃' : '╭╮╰╯─│';
  const pen = focused ? plain : quiet;
  const room = Math.max(0, edges.width - 2);
  const right = label(status, room - Math.min(title.length + 2, 8));
  const left = label(title, room - widthOf(right));
  const note = label(footnote, room);
  const { width, height } = inside(edges);
  return [
    `${pen(topLeft!)}${focused ? inverse(left) : left}${pen(rule.repeat(room - widthOf(left + right)))}${right}${pen(topRight!)}`,
    ...indexes(height).map((row) => `${pen(side)} ${fit(rows[row] ?? '', width)} ${pen(side)}`),
    `${pen(bottomLeft!)}${note}${pen(rule.repeat(room - widthOf(note)) + bottomRight)}`,
  ];
}

/** As many rows as fit, with the one at `cursor` among them. */
export function around(rows: readonly string[], cursor: number, height: number): string[] {
  return rows.slice(Math.max(0, cursor - height + 1)).slice(0, Math.max(0, height));
}
