/** How sure the console must be of a key before it acts on it. hand.ts decides about held keys. Pure. */
import type { Doubt, JudgedKey } from './hand.js';

/**
 * What a key would do. A `request` moves nothing, and an `answer` confirms something that moves nothing.
 * `consent` arms, clears, hands over, confirms a motion or makes a small step. `motion` sets something going.
 */
export type KeyRisk = 'request' | 'answer' | 'consent' | 'motion';

/** `repeat` is the keyboard repeating, and `maybe-repeat` a second tap that cannot be told from that. */
export type Objection = Doubt | 'repeat' | 'maybe-repeat';

/** Why the key may not do this, if that is so. */
export function objection(
  { again, doubt }: Pick<JudgedKey, 'again' | 'doubt'>,
  risk: KeyRisk,
): Objection | undefined {
  if (again === 'yes') return 'repeat';
  if (risk === 'request') return undefined;
  if (risk === 'answer') return doubt === 'bunch' ? doubt : undefined;
  return doubt ?? (risk === 'motion' && again === 'maybe' ? 'maybe-repeat' : undefined);
}
