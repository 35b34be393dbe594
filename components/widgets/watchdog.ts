import { seconds } from './format.js';
import { quiet, warning } from './style.js';

const HUNGRY_SHARE = 0.4;

/** A watchdog that is being fed stands still. It counts down only once most of its time is gone. */
export function watchdog(leftMs: number, timeoutMs: number): string {
  return leftMs > HUNGRY_SHARE * timeoutMs
    ? quiet(`watchdog ${Number((timeoutMs / 1000).toFixed(1))} s, fed`)
    : warning(`watchdog fires in ${seconds(leftMs)}`);
}
