import type { Plan } from '../../devices/check-plan.js';
import { kindOf } from '../../devices/index.js';

/** The device under check, as its controller describes it. */
export interface Subject {
  readonly id: string;
  readonly kind: string;
  readonly simulated: boolean;
  /** Those in force. A controller of an earlier release lacks the later ones. */
  readonly settings: object;
  readonly telemetry: unknown;
}

export function planFor(subject: Subject): Plan {
  return kindOf(subject)!.checkPlan(subject.settings, subject.telemetry);
}
