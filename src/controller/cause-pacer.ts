import type { Cause } from '../safety/causes.js';

/** So many causes may come at once. After that, one a tick is announced. */
const BURST = 16;

/**
 * Paces the announcements of an e-stop's causes. Each goes to the log, the ledger, the guardian and every
 * client, and a program that puts a reading in its cause can make thousands a second.
 */
export class CausePacer {
  #allowance = BURST;
  #held: { readonly cause: Cause; readonly skipped: number } | undefined;

  /** `skipped` counts the causes before this one that are never announced. */
  constructor(private readonly announce: (cause: Cause, skipped: number) => void) {}

  add(cause: Cause): void {
    this.#held = { cause, skipped: this.#held ? this.#held.skipped + 1 : 0 };
    this.#release();
  }

  tick(): void {
    this.#allowance = Math.min(BURST, this.#allowance + 1);
    this.#release();
  }

  /** The e-stop is over, and the first cause of the next one must not wait. */
  end(): void {
    this.#allowance = BURST;
    this.#release();
  }

  #release(): void {
    const held = this.#held;
    if (!held || this.#allowance === 0) return;
    this.#allowance--;
    this.#held = undefined;
    this.announce(held.cause, held.skipped);
  }
}
