import { hex } from '../base/text.js';
import type { DeviceSettings, Direction, Wiring } from './device.js';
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

/** A device's latest frames. They are put into words only when somebody looks. */
export class WireLog {
  readonly #all: Kept[] = [];
  /** The frames that are not routine. Polling pushes them out of `#all` in under a second. */
  readonly #notable: Kept[] = [];

  constructor(
    private readonly device: Wiring,
    private readonly settings?: DeviceSettings,
  ) {}

  add(direction: Direction, bytes: Uint8Array, valid = true): void {
    const routine = valid && (this.device.isRoutine?.(bytes, direction, this.settings) ?? false);
    const frame = { wallMs: Date.now(), direction, bytes, valid, routine };
    if (this.#all.push(frame) > KEPT_FRAMES) this.#all.shift();
    if (!routine && this.#notable.push(frame) > KEPT_FRAMES) this.#notable.shift();
  }

  latest(hideRoutine = false): WireFrame[] {
    return (hideRoutine ? this.#notable : this.#all).map((frame) => {
      const { wallMs, direction, bytes, valid, routine } = frame;
      return (frame.shown ??= {
        wallMs,
        direction,
        hex: hex(bytes.subarray(0, SHOWN_BYTES)),
        text: `${valid ? '' : 'MALFORMED '}${this.device.describe(bytes, direction, this.settings)}`,
        malformed: !valid,
        routine,
      });
    });
  }
}
