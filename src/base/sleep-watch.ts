import { uptime } from 'node:os';
import { now } from './time.js';

const JUMP_MS = 500;

/**
 * Gives a function that tells whether the computer has been suspended since its last call. The
 * monotonic clock stands still then. The wall clock is cheap to read but can also be set, so a
 * jump in it is confirmed against the uptime, which counts sleep.
 */
export function watchForSleep(): () => boolean {
  let wallLeadMs = Date.now() - now();
  let sleptMs = uptime() * 1000 - now();
  return () => {
    const leadBefore = wallLeadMs;
    wallLeadMs = Date.now() - now();
    if (Math.abs(wallLeadMs - leadBefore) < JUMP_MS) return false;
    const sleptBefore = sleptMs;
    sleptMs = uptime() * 1000 - now();
    return sleptMs - sleptBefore >= JUMP_MS;
  };
}
