import { now } from '../base/time.js';
import type { Parsed } from '../devices/device.js';
import { DeviceSession } from '../devices/device-session.js';
import { directionOf } from '../safety/direction.js';
import type { Motion } from '../safety/supervisor.js';
import type { Obstacles } from './obstacles.js';

/**
 * A program may write faster than any link carries, so its moves are this far apart and the newest wins.
 * A stop or a change of direction waits only for the last such change.
 */
const PROGRAM_GAP_MS = 10;

/** Writes down what a motion will set going. It gives a promise only if that is not yet on disk. */
export type BeforeMotion = (session: DeviceSession, motion: Motion<Parsed>) => Promise<void> | undefined;

/** Hands the newest move to its device through the obstacle limit, once the ledger knows of it. It holds one move at most. */
export class Mover {
  #next: { session: DeviceSession; motion: Motion<Parsed>; limit: number } | undefined;
  #writing = false;
  #gap: NodeJS.Timeout | undefined;
  #movedAt = -Infinity;
  #direction = { name: '', sinceMs: -Infinity };

  constructor(
    private readonly beforeMotion: BeforeMotion,
    private readonly obstacles: Obstacles,
  ) {}

  move(session: DeviceSession, motion: Motion<Parsed>, limit: number, paced: boolean): void {
    this.#next = { session, motion, limit };
    if (this.#writing) return;
    clearTimeout(this.#gap);
    const lastMs = directionOf(motion) === this.#direction.name ? this.#movedAt : this.#direction.sinceMs;
    const earlyMs = paced ? lastMs + PROGRAM_GAP_MS - now() : 0;
    if (earlyMs > 0) this.#gap = setTimeout(() => this.#flush(), earlyMs);
    else this.#flush();
  }

  /** A stop has overtaken the move that was waiting. */
  forget(session?: DeviceSession): void {
    if (!session || this.#next?.session === session) this.#next = undefined;
    this.obstacles.halted(session);
  }

  #flush(noted?: unknown): void {
    const next = this.#next;
    if (!next) return;
    const writing = next === noted ? undefined : this.beforeMotion(next.session, next.motion);
    if (writing) return this.#after(writing, next);
    this.#next = undefined;
    this.#movedAt = now();
    const name = directionOf(next.motion);
    if (name !== this.#direction.name) this.#direction = { name, sinceMs: now() };
    this.obstacles.move(next.session, next.motion, next.limit);
  }

  #after(wait: Promise<void>, noted: unknown): void {
    this.#writing = true;
    void wait.finally(() => {
      this.#writing = false;
      this.#flush(noted);
    });
  }
}
