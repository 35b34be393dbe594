/** Whether a run of the campaign passed, failed, or was too starved to judge. */

/** A run in which fewer rounds than this moved anything has shown nothing. */
const MIN_MOVED_SHARE = 0.5;
/** Stalled for these shares of the time, the program is right to refuse to move, and the judge sees too little. */
const STALLED_SHARE = { excusesStillness: 0.2, blindsJudge: 0.6 };

export function verdictOn({ violations, finished, movedShare, stalledShare }) {
  if (violations > 0) return { verdict: 'failed', why: 'FAILED: a safety rule was broken.' };
  if (!finished) return { verdict: 'failed', why: 'FAILED: the run did not reach its end.' };
  const still = movedShare < MIN_MOVED_SHARE;
  if (stalledShare > (still ? STALLED_SHARE.excusesStillness : STALLED_SHARE.blindsJudge))
    return { verdict: 'starved', why: 'Too starved to judge: the machine stalled for too much of the run.' };
  if (still) return { verdict: 'failed', why: 'FAILED: too little moved for this run to show anything.' };
  return { verdict: 'passed', why: 'Passed.' };
}
