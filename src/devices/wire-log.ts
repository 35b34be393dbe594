import { hex } from '../base/text.js';
import type { Direction, Wiring } from './device.js';
import type { WireFrame } from './status.js';

const KEPT_FRAMES = 100;
const SHOWN_BYTES = 64;

/** A device's latest frames. They are put into words only when somebody looks. */
export class WireLog {
  readonly #frames: {
    wallMs: number;
    direction: Direction;
    bytes: Uint8Array;
    valid: boolean;
    shown?: WireFrame;
  }[] = [];

  constructor(private readonly device: Wiring) {}

  add(direction: Direction, bytes: Uint8Array, valid = true): void {
    if (this.#frames.push({ wallMs: Date.now(), direction, bytes, valid }) > KEPT_FRAMES)
      this.#frames.shift();
  }

  latest(): WireFrame[] {
    return this.#frames.map((frame) => {
      const { wallMs, direction, bytes, valid } = frame;
      return (frame.shown ??= {
        wallMs,
        direction,
        hex: hex(bytes.subarray(0, SHOWN_BYTES)),
        text: `${valid ? '' : 'MALFORMED '}${this.device.describe(bytes, direction)}`,
        malformed: !valid,
        routine: valid && (this.device.isRoutine?.(bytes, direction) ?? false),
      });
    });
  }
}
