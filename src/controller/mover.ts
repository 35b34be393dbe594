import { now, sleep } from '../base/time.js';
import type { Parsed } from '../devices/device.js';
import { Slot } from '../devices/slot.js';
import type { Motion } from '../safety/supervisor.js';

/** A program may write faster than any link carries, so its moves are this far apart and the newest wins. */
const PROGRAM_GAP_MS = 10;

/** Writes down what a motion will set going. It gives a promise only if that is not yet on disk. */
export type BeforeMotion = (slot: Slot, motion: Motion<Parsed>) => Promise<void> | undefined;

/** Hands the newest move to its device, once the ledger knows of it. It holds one move at most. */
export class Mover {
  #next: { slot: Slot; motion: Motion<Parsed>; limit: number } | undefined;
  #waiting = false;
  #movedAt = -Infinity;

  constructor(private readonly beforeMotion: BeforeMotion) {}

  move(slot: Slot, motion: Motion<Parsed>, limit: number, paced: boolean): void {
    this.#next = { slot, motion, limit };
    if (this.#waiting) return;
    const earlyMs = paced ? this.#movedAt + PROGRAM_GAP_MS - now() : 0;
    if (earlyMs > 0) this.#after(sleep(earlyMs));
    else this.#flush();
  }

  /** A stop has overtaken the move that was waiting. */
  forget(slot?: Slot): void {
    if (!slot || this.#next?.slot === slot) this.#next = undefined;
  }

  #flush(noted?: unknown): void {
    const next = this.#next;
    if (!next) return;
    const writing = next === noted ? undefined : this.beforeMotion(next.slot, next.motion);
    if (writing) return this.#after(writing, next);
    this.#next = undefined;
    this.#movedAt = now();
    next.slot.move(next.motion, next.limit);
  }

  #after(wait: Promise<void>, noted?: unknown): void {
    this.#waiting = true;
    void wait.finally(() => {
      this.#waiting = false;
      this.#flush(noted);
    });
  }
}
