import { axesPlan, DRIVE, STEERING } from '../check-axes.js';
import type { Plan } from '../check-plan.js';
import { withScale } from '../check-scale.js';
import { sidesPlan, skidPlan } from '../check-sides.js';
import { NOMINAL_RADIUS_M } from './outputs.js';
import { profileOf } from './profile.js';
import type { Settings, Telemetry } from './schema.js';

/** The guided check. A board that reports its speed in metres is tracked by that, so its scale is not measured. */
export function checkPlan(settings: Settings, { steered, measuredMps }: Telemetry): Plan {
  // The config loader has put the table's scale in place of the profile's own.
  const { full_speed_mps = 0, track_m = 0, turn_radius_m = NOMINAL_RADIUS_M } = profileOf(settings);
  const reports = measuredMps !== null;
  if (!steered) return reports ? sidesPlan(settings) : skidPlan({ ...settings, full_speed_mps, track_m });
  const plan = axesPlan([DRIVE, STEERING], settings);
  if (reports) return plan;
  return withScale(plan, {
    known: full_speed_mps > 0,
    fullSpeedMps: full_speed_mps || 1,
    lengthM: turn_radius_m,
    length: 'turn_radius_m',
  });
}
