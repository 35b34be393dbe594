import { memo, type ReactNode } from 'react';
import { clamp } from '../../src/base/range.js';
import { Label } from './label.js';

interface Props {
  /** From 0 to 1, or from -1 to 1 if it is `signed`. */
  readonly share: number;
  readonly width: number;
  /** Grows from the middle. */
  readonly signed?: boolean;
  /** The bar is thick and green for something in motion, and otherwise thin. */
  readonly moving?: boolean;
}

/** A share above zero fills at least one cell. */
const cellsFor = (share: number, room: number): number =>
  share > 0 ? clamp(Math.round(share * room), 1, room) : 0;

/** A horizontal bar. */
export const Gauge = memo(function Gauge({ share, width, signed = false, moving = false }: Props): ReactNode {
  const room = Math.max(1, signed ? Math.floor((width - 1) / 2) : width);
  const [back, ahead] = [cellsFor(-share, room), cellsFor(share, room)];
  const filled = (cells: number): ReactNode => (
    <Label tone={moving ? 'trace' : 'plain'}>{(moving ? '▇' : '━').repeat(cells)}</Label>
  );
  const empty = (cells: number): ReactNode => <Label tone="quiet">{'·'.repeat(cells)}</Label>;
  return (
    <Label>
      {signed && (
        <>
          {empty(room - back)}
          {filled(back)}│
        </>
      )}
      {filled(ahead)}
      {empty(room - ahead)}
    </Label>
  );
});
