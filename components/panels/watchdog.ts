import { seconds } from '../kit/format.js';
import { span, type Span } from '../kit/tones.js';

/** The countdown is shown once no more than this share of the timeout is left. */
const LATE_SHARE = 0.4;

/** The state of a board's own timeout. The text stays the same while messages keep resetting it. */
export function watchdogText(leftMs: number, timeoutMs: number): Span {
  return leftMs > LATE_SHARE * timeoutMs
    ? span(`would stop after ${Number((timeoutMs / 1000).toFixed(1))} s of silence`, 'quiet')
    : span(`stops itself in ${seconds(leftMs)}`, 'warning');
}
