/** Whether a run of the campaign passed, failed, or was too starved to judge. */
import { TOO_STALLED_SHARE } from '../support/stalls.js';

/** A run in which fewer rounds than this moved anything has shown nothing. */
const MIN_MOVED_SHARE = 0.5;
/** On a machine that stalls for more of the time than this, the program is right to refuse to move. */
const EXCUSES_STILLNESS_SHARE = 0.2;

export function verdictOn({ violations, finished, movedShare, stalledShare, rePressesAreTheRule }) {
  if (violations > 0) return { verdict: 'failed', why: 'FAILED: a safety rule was broken.' };
  if (!finished) return { verdict: 'failed', why: 'FAILED: the run did not reach its end.' };
  const still = movedShare < MIN_MOVED_SHARE;
  if (stalledShare > (still ? EXCUSES_STILLNESS_SHARE : TOO_STALLED_SHARE))
    return { verdict: 'starved', why: 'Too starved to judge: the machine stalled for too much of the run.' };
  if (still) return { verdict: 'failed', why: 'FAILED: too little moved for this run to show anything.' };
  if (rePressesAreTheRule)
    return { verdict: 'failed', why: 'FAILED: keys too often had to be pressed again.' };
  return { verdict: 'passed', why: 'Passed.' };
}
