import { now } from '../base/time.js';

const MERGE_MS = 100;

/** Keeps a flood of stops off the wire. The first goes at once, and for 100 ms its repeats share its outcome. */
export class RecentStops<Outcome> {
  readonly #sent = new Map<string, { readonly atMs: number; readonly outcome: Outcome }>();

  send(name: string, stop: () => Outcome): Outcome {
    for (const [other, { atMs }] of this.#sent) if (now() - atMs >= MERGE_MS) this.#sent.delete(other);
    if (!this.#sent.has(name)) this.#sent.set(name, { atMs: now(), outcome: stop() });
    return this.#sent.get(name)!.outcome;
  }

  /** That stop has failed, so a repeat is a new try. */
  retract(name: string): void {
    this.#sent.delete(name);
  }

  /** Something may have been set going, so the next stop is no repeat. */
  forget(): void {
    this.#sent.clear();
  }
}
