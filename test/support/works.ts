/** Which failures may be tried again: only those of a step that is marked with `works`. All others are final. */

/** Unwanted motion or a missing stop. It fails the test even inside `works`, and even if it is caught. */
export class Unsafe extends Error {
  /** Emptied by test/support/stall-rule.ts after each test. */
  static seen = [];

  constructor(message) {
    super(message);
    Unsafe.seen.push(this);
  }
}

/**
 * Marks a step that only shows that something works: it starts, keeps going, stays armed or takes a key.
 * The program is right to refuse all of those on a stalled machine. Assert nothing about safety inside it,
 * except through `stops` and `staysStill`.
 */
export async function works(step) {
  try {
    return await step();
  } catch (error) {
    throw error instanceof Unsafe ? error : Object.assign(error, { didNotWork: true });
  }
}

export const mayTryAgain = (errors) => Unsafe.seen.length === 0 && errors.every((error) => error.didNotWork);
