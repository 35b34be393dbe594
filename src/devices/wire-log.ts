import { hex } from '../base/text.js';
import type { Direction, Wiring } from './device.js';
import type { WireFrame } from './status.js';

const KEPT_FRAMES = 100;
const SHOWN_BYTES = 64;

interface Kept {
  readonly wallMs: number;
  readonly direction: Direction;
  readonly bytes: Uint8Array;
  readonly valid: boolean;
  readonly routine: boolean;
  shown?: WireFrame;
}

/** The newest frames, in a ring: shifting an array would move them all, hundreds of times a second. */
class Newest {
  readonly #frames: Kept[] = [];
  #next = 0;

  add(frame: Kept): void {
    this.#frames[this.#next] = frame;
    this.#next = (this.#next + 1) % KEPT_FRAMES;
  }

  list(): Kept[] {
    return [...this.#frames.slice(this.#next), ...this.#frames.slice(0, this.#next)];
  }
}

/** A device's latest frames. They are put into words only when somebody looks. */
export class WireLog {
  readonly #all = new Newest();
  /** Kept apart, since polling sweeps through the others in under a second. */
  readonly #notable = new Newest();

  constructor(private readonly device: Wiring) {}

  add(direction: Direction, bytes: Uint8Array, valid = true): void {
    const routine = valid && (this.device.isRoutine?.(bytes, direction) ?? false);
    const frame = { wallMs: Date.now(), direction, bytes, valid, routine };
    this.#all.add(frame);
    if (!routine) this.#notable.add(frame);
  }

  latest(hideRoutine = false): WireFrame[] {
    return (hideRoutine ? this.#notable : this.#all).list().map((frame) => {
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
}
