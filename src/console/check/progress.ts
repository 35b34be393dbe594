/** How far the check of one device has got. Pure. */
import { clamp, decimal } from '../../base/range.js';
import type { Pose } from '../../devices/travel.js';
import type { Answers, Measurement, Pace, Plan, Step } from '../../devices/check-plan.js';

export interface Progress {
  readonly answers: Answers;
  /** Where the vehicle stood when this step first moved it. Null until the step has moved its part. */
  readonly from: Pose | null;
  /** The number that is being typed. */
  readonly typed: string;
  /** The speed of its motions, in percent of top speed. */
  readonly percent: number;
  /** How far the result is scrolled. */
  readonly down: number;
}

const [PERCENT_STEP, MOST_PERCENT] = [10, 50];

export const NOT_BEGUN: Progress = { answers: {}, from: null, typed: '', percent: 20, down: 0 };

/** There is none once the check has reached its result. */
export function stepAt(plan: Plan, { answers }: Progress): Step | undefined {
  return plan.steps(answers).find(({ id }) => !(id in answers));
}

/** The same step from its beginning. */
export function afresh(progress: Progress): Progress {
  return { ...progress, from: null, typed: '', down: 0 };
}

export function answered(progress: Progress, { id }: Step, answer: Answers[string]): Progress {
  return { ...afresh(progress), answers: { ...progress.answers, [id]: answer } };
}

/** Takes back the latest answer. */
export function steppedBack(progress: Progress): Progress {
  return { ...afresh(progress), answers: Object.fromEntries(Object.entries(progress.answers).slice(0, -1)) };
}

/** The speed limit holds in a check too. */
export function percentOf({ percent }: Progress, limitPercent: number): number {
  return Math.min(percent, limitPercent);
}

export function faster(progress: Progress, steps: number, limitPercent: number): Progress {
  const wanted = percentOf(progress, limitPercent) + steps * PERCENT_STEP;
  return { ...progress, percent: clamp(wanted, PERCENT_STEP, MOST_PERCENT) };
}

export function paceOf(progress: Progress, limitPercent: number): Pace {
  const percent = percentOf(progress, limitPercent);
  return { ofTop: percent / 100, ofLimit: percent / limitPercent };
}

/** What was typed, beside the controller's reckoning of the way from `from` to `to`. Or else why it will not do. */
export function measurementOf(
  measure: NonNullable<Step['measure']>,
  typed: string,
  from: Pose,
  to: Pose,
): Measurement | string {
  const value = decimal(typed.replace(',', '.'));
  if (!(value > 0)) return `type a number above 0, such as ${measure.of === 'turn' ? 360 : 1.25}`;
  const measurement =
    measure.of === 'turn'
      ? { measured: (value * Math.PI) / 180, reckoned: to.headingRad - from.headingRad }
      : { measured: value, reckoned: Math.hypot(to.xM - from.xM, to.yM - from.yM) };
  return measure.objection(measurement) ?? measurement;
}
