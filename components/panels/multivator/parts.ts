import type { Lift } from '../../../src/devices/multivator/types.js';

/** Parts are numbered as in the controls: the hitch, the tillers, and then the sprayers. */
export interface PartProps {
  readonly device: string;
  /** The part under the cursor, if the panel has the focus. */
  readonly cursor: number | null;
  /** A bit for each marked part. */
  readonly marked: number;
}

/** The parts from left to right along the toolbar: tiller 0, sprayers 0-3, tiller 1, and so on. */
export const TOOLBAR = [1, 4, 5, 6, 7, 2, 8, 9, 10, 11, 3];

export const markOf = (marked: number, part: number): string => (marked & (1 << part) ? '*' : ' ');

export const arrow = ({ dh }: Pick<Lift, 'dh'>): string => (dh > 0 ? '▲' : dh < 0 ? '▼' : '');
