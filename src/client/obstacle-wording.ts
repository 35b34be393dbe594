/** Why the obstacle limit slows or stops a vehicle, in words. No code reads them back. */
import type { Limit } from '../safety/obstacle-limit.js';

export const UNJUDGED_TEXT =
  'the obstacle limit cannot tell where that would take it; use the drive keys, drive, or mps and radps';
export const ROLLING_TEXT =
  'the obstacle limit cannot tell where that would steer it; wait until the vehicle stands still';

export function limitText({ share, why, distanceM }: Limit): string {
  const verb = share === 0 ? 'stopped' : 'slowed';
  switch (why) {
    case 'obstacle':
      return `${verb}: obstacle ${distanceM === undefined ? 'close to' : `${distanceM.toFixed(2)} m along`} the path`;
    case 'blind':
      return 'creeping: the scanner does not look that way';
    case 'range':
      return 'slowed: the scanner sees no further';
    case 'override':
      return 'creeping: the obstacle limit is overridden';
    case 'no-scan':
      return 'cannot move: no scan has come';
    case 'old-scan':
      return 'cannot move: the scan is old';
    case 'no-beams':
      return 'cannot move: the scan has no valid beam';
    case undefined:
      return '';
  }
}

/** As `limitText`, without what it does to the vehicle. */
export function limitCauseText(limit: Limit): string {
  return limitText(limit).replace(/^[^:]+: /, '');
}
