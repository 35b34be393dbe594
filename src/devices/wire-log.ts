import { hex } from '../base/text.js';
import { now } from '../base/time.js';
import type { Direction, Wiring } from './device.js';
import type { WireFrame } from './status.js';

const KEPT_FRAMES = 100;
const SHOWN_BYTES = 64;
/** An open wire view looks more often than this. */
const WATCHED_MS = 1000;

interface Kept {
  readonly wallMs: number;
  readonly direction: Direction;
  readonly bytes: Uint8Array;
  readonly valid: boolean;
  routine: boolean;
  shown?: WireFrame;
}

/** A device's latest frames. They are sorted in batches, and put into words only when somebody looks. */
export class WireLog {
  #unsorted: Kept[] = [];
  #all: Kept[] = [];
  /** Kept apart, since polling sweeps through the others in under a second. */
  #notable: Kept[] = [];
  #lookedAt = -Infinity;

  constructor(private readonly device: Wiring) {}

  get watched(): boolean {
    return now() - this.#lookedAt < WATCHED_MS;
  }

  add(direction: Direction, bytes: Uint8Array, valid = true): void {
    if (this.#unsorted.push({ wallMs: Date.now(), direction, bytes, valid, routine: false }) >= KEPT_FRAMES)
      this.#sort();
  }

  latest(hideRoutine = false): WireFrame[] {
    this.#lookedAt = now();
    this.#sort();
    return (hideRoutine ? this.#notable : this.#all).map((frame) => {
      const { wallMs, direction, bytes, valid, routine } = frame;
      return (frame.shown ??= {
        wallMs,
        direction,
        hex: hex(bytes.subarray(0, SHOWN_BYTES)),
        text: `${valid ? '' : 'MALFORMED '}${this.device.describe(bytes, direction)}`,
        malformed: !valid,
        routine,
      });
    });
  }

  #sort(): void {
    const frames = this.#unsorted;
    this.#unsorted = [];
    for (const frame of frames)
      frame.routine = frame.valid && (this.device.isRoutine?.(frame.bytes, frame.direction) ?? false);
    this.#all = this.#all.concat(frames).slice(-KEPT_FRAMES);
    this.#notable = this.#notable.concat(frames.filter(({ routine }) => !routine)).slice(-KEPT_FRAMES);
  }
}
