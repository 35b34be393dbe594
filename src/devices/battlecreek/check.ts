import { indexes } from '../../base/range.js';
import type { Plan } from '../check-plan.js';
import { skidPlan } from '../check-sides.js';
import { MOTORS } from './protocol.js';
import type { Settings, Telemetry } from './schema.js';

/** The guided check. A wheel that does not turn is looked for on the other motor ports. */
export function checkPlan(settings: Settings, { leftMotor, rightMotor }: Telemetry): Plan {
  return skidPlan(settings, {
    driven: [leftMotor, rightMotor],
    spare: indexes(MOTORS).filter((port) => port !== leftMotor && port !== rightMotor),
    configured: [settings.left_motor, settings.right_motor],
    fullPower: settings.max_power,
  });
}
