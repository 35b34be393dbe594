/** The terminal's sequences that both the reader and the console write. */
import { indexes } from '../../base/range.js';

/** In cells, from 0 at the top left of the screen. */
export interface Area {
  readonly column: number;
  readonly row: number;
  readonly width: number;
  readonly height: number;
}

export const moveTo = (column: number, row: number): string => `\x1b[${row + 1};${column + 1}H`;

/** One piece for each row. */
export function erasing({ column, row, width, height }: Area): string[] {
  return indexes(height).map((down) => `${moveTo(column, row + down)}\x1b[m\x1b[${width}X`);
}

/** A command of kitty's graphics protocol. `q=2` asks for no answer. */
export const graphics = (keys: string, payload = ''): string => `\x1b_G${keys},q=2;${payload}\x1b\\`;

/** Frames take these two in turn, so that one stays on the screen while the next is on its way. */
export const IMAGE_IDS = [7301, 7302] as const;

export const deleting = (id: number): string => graphics(`a=d,d=I,i=${id}`);

/** Ends a frame that is half sent, and takes the picture off the screen. */
export const REMOVE_IMAGES = graphics('m=0') + IMAGE_IDS.map(deleting).join('');

/** Asks whether the terminal can show one black pixel. */
export const GRAPHICS_QUERY = '\x1b_Gi=7300,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\';
export const CELL_SIZE_QUERY = '\x1b[16t';
