import * as z from 'zod';
import { measure, safeText } from './fields.js';

/** What a snapshot says of a vehicle that is guarded, or has had a scan. */
export const obstacleView = z.object({
  guarded: z.boolean(),
  overridden: z.boolean(),
  /** Null until a scan has come. */
  scanAgeS: measure('s').nullable(),
  /** Why the scan cannot be used: `no-scan`, `old-scan` or `no-beams`. */
  fault: safeText.nullable(),
  /** From the body, or from the scanner where the body is not known. */
  nearestM: measure('m').nullable(),
  /** Around the point that it turns about. */
  body: z.object({ frontM: measure('m'), backM: measure('m'), widthM: measure('m') }).optional(),
  /** The motion that is asked for now, before any limit. */
  asked: z.object({ mps: measure('m/s'), radps: measure('rad/s'), sidewaysMps: measure('m/s') }).optional(),
  /** Present while what is asked for is limited, and while nothing could move. `share` is what is left of it. */
  limit: z
    .object({ why: safeText, text: safeText, share: measure('0 to 1'), distanceM: measure('m').optional() })
    .optional(),
});
export type ObstacleView = z.infer<typeof obstacleView>;
