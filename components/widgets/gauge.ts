import { clamp } from '../../src/base/range.js';
import { quiet, trace } from './style.js';

function cells(share: number, room: number): number {
  return share > 0 ? clamp(Math.round(share * room), 1, room) : 0;
}

/** A bar for a share of 0 to 1. It is thin and quiet unless what it shows is moving. */
export function gauge(share: number, width: number, moving: boolean): string {
  const room = Math.max(1, width);
  const filled = cells(share, room);
  return (moving ? trace('▇'.repeat(filled)) : '━'.repeat(filled)) + quiet('·'.repeat(room - filled));
}

/** A bar that grows from its middle, for a share of -1 to 1. */
export function signedGauge(share: number, width: number): string {
  const room = Math.max(1, Math.floor((width - 1) / 2));
  const back = cells(-share, room);
  return `${quiet('·'.repeat(room - back))}${trace('▇'.repeat(back))}│${gauge(share, room, true)}`;
}
