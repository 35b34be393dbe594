/** When the board works each part for one Process message. */
import { indexes } from '../../base/range.js';
import { SPRAYERS, TILLERS } from './protocol.js';

export interface Window {
  readonly fromMs: number;
  readonly toMs: number;
}

/** The board's settings that decide it. */
export const TIMING = [
  'ResponseDelay',
  'Precision',
  'TillerLowerTime',
  'TillerRaisedHeight',
  'TillerLoweredHeight',
] as const;
export type Timing = Readonly<Record<(typeof TIMING)[number], number>>;

/** Times count from the message. A part that the message leaves alone has no window. */
export function windowsFor(
  digits: number,
  { ResponseDelay, Precision, TillerLowerTime, TillerRaisedHeight, TillerLoweredHeight }: Timing,
): Record<'tillers' | 'sprayers', (Window | undefined)[]> {
  const travelMs = (TillerLowerTime * Math.abs(TillerRaisedHeight - TillerLoweredHeight)) / 100;
  const spraying = { fromMs: ResponseDelay - Precision / 2, toMs: ResponseDelay + Precision / 2 };
  const tilling = { ...spraying, fromMs: spraying.fromMs - travelMs };
  const digit = (lane: number): number => (digits >> (16 - 4 * lane)) & 0xf;
  return {
    tillers: indexes(TILLERS).map((id) => (digit(2 * id) & 0b111 ? tilling : undefined)),
    sprayers: indexes(SPRAYERS).map((id) => (digit(id < 4 ? 1 : 3) & (1 << (id % 4)) ? spraying : undefined)),
  };
}
