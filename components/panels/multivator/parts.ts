import type { Lift } from '../../../src/devices/multivator/types.js';

/** Parts are numbered as in the controls: the hitch, the tillers, and then the sprayers. */
export interface PartProps {
  readonly device: string;
  /** The part under the cursor, if the panel has the focus. */
  readonly cursor: number | null;
  /** A bit for each marked part. */
  readonly marked: number;
}

export const markOf = (marked: number, part: number): string => (marked & (1 << part) ? '*' : ' ');

export const arrow = ({ dh }: Pick<Lift, 'dh'>): string => (dh > 0 ? '▲' : dh < 0 ? '▼' : '');
