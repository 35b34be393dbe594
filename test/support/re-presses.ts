/** Counts how often a helper had to press again, so that a key which seldom works cannot hide behind it. */
import { now } from '../../src/base/time.js';

/** Re-presses are the rule beyond these shares of one kind of step, or of all steps. */
const RULE = { ofOneKind: 1 / 2, ofAll: 1 / 5 };
/** Fewer than this are chance, whatever their share. */
const FEWEST = 3;

const steps = [];

/** Notes a step that began at `from`, ends now, and took `tries`. */
export function noteStep(name, from, tries) {
  steps.push({ name, from, to: now(), tries });
}

export const takeSteps = () => steps.splice(0);

const repeated = (list) => list.filter(({ tries }) => tries > 1);

/** The lines to print, and whether re-presses are the rule. Steps that are marked `stalled` are not judged. */
export function judgeRePresses(all) {
  const isRule = (list, share) => {
    const judged = list.filter(({ stalled }) => !stalled);
    return repeated(judged).length >= FEWEST && repeated(judged).length > share * judged.length;
  };
  const describe = (list) => {
    const again = repeated(list);
    const presses = again.reduce((sum, { tries }) => sum + tries - 1, 0);
    const stalled = again.filter((step) => step.stalled).length;
    return `${presses} in ${again.length} of ${list.length} steps${stalled > 0 ? ` (${stalled} in a stall)` : ''}`;
  };
  const names = new Set(repeated(all).map(({ name }) => name));
  const groups = [
    ['Re-presses', all, RULE.ofAll],
    ...[...names].map((name) => [`  ${name}`, all.filter((step) => step.name === name), RULE.ofOneKind]),
  ];
  return {
    lines: groups.map(
      ([title, list, share]) =>
        `${title}: ${describe(list)}${isRule(list, share) ? ': THEY ARE THE RULE' : ''}`,
    ),
    areTheRule: groups.some(([, list, share]) => isRule(list, share)),
  };
}
