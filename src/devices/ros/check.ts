import { axesPlan, DRIVE, SIDEWAYS, STEERING, TURNING } from '../check-axes.js';
import type { Plan } from '../check-plan.js';
import type { Settings, Telemetry } from './schema.js';

/** The guided check of each axis that this base has. */
export function checkPlan(settings: Settings, { steering, sideways }: Telemetry): Plan {
  return axesPlan([DRIVE, steering ? STEERING : TURNING, ...(sideways ? [SIDEWAYS] : [])], settings);
}
