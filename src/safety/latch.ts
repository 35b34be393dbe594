import type { Cause } from './causes.js';

/** The most causes that are kept after the first. */
export const KEPT_CAUSES = 7;

/** Why the e-stop is latched. Pure. */
export interface Latch {
  /** Grows with each e-stop that the operator must know of, and is never reset. A clear gives the number that the operator was shown. */
  readonly serial: number;
  /** The first cause and the newest of the others, in order. Empty while nothing is latched. */
  readonly causes: readonly Cause[];
  /** How many were left out between them. */
  readonly omitted: number;
}

export function unlatched(serial = 0): Latch {
  return { serial, causes: [], omitted: 0 };
}

/** A cause is listed once. Its repeat is still news, as the danger may be back, unless the operator sent it. */
export function withCause(latch: Latch, cause: Cause, byOperator = false): Latch {
  const { serial, causes, omitted } = latch;
  if (causes.some((known) => JSON.stringify(known) === JSON.stringify(cause)))
    return byOperator ? latch : { ...latch, serial: serial + 1 };
  const full = causes.length > KEPT_CAUSES;
  const kept = full ? causes.filter((_, index) => index !== 1) : causes;
  return { serial: serial + 1, causes: [...kept, cause], omitted: omitted + Number(full) };
}
