import { REFUSAL_TEXT } from '../client/wording.js';
import type { Refusal } from '../safety/causes.js';

/** A request that the gate turned down. */
export class Refused extends Error {
  constructor(
    readonly refusal: Refusal,
    text = REFUSAL_TEXT[refusal],
  ) {
    super(text);
  }
}

export function check(refusal: Refusal | undefined): string {
  if (refusal) throw new Refused(refusal);
  return '';
}
