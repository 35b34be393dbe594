import { approach, type PeerHandler, type Simulator } from '../simulator.js';
import { decodeSpeed, LMOV, RMOV, STOP, WATCHDOG_MS } from './protocol.js';

/** The rover's board. Faults: `deaf` (it ignores every byte), `loses-byte` (the next one, once). */
export class SuspensionSimulator implements Simulator {
  readonly faults = new Set<string>();
  left = 0;
  right = 0;
  /** What the wheels do, which lags behind the command. */
  wheels = { left: 0, right: 0 };
  #silentMs = 0;

  get moving(): boolean {
    return this.left !== 0 || this.right !== 0;
  }

  accept(): PeerHandler {
    let command: number | undefined;
    return {
      data: (bytes) => {
        if (this.faults.has('deaf')) return;
        for (const byte of bytes) {
          if (this.faults.delete('loses-byte')) continue;
          if (command !== undefined) this.#run(command, byte);
          command = command === undefined ? byte : undefined;
        }
      },
    };
  }

  tick(elapsedMs: number): void {
    this.#silentMs += elapsedMs;
    if (this.#silentMs >= WATCHDOG_MS) this.left = this.right = 0;
    for (const side of ['left', 'right'] as const) {
      this.wheels[side] = approach(this.wheels[side], this[side], elapsedMs, 150);
    }
  }

  #run(command: number, value: number): void {
    if (command === LMOV) this.left = decodeSpeed(value);
    else if (command === RMOV) this.right = decodeSpeed(value);
    else if (command === STOP && value === 0) this.left = this.right = 0;
    else return;
    this.#silentMs = 0;
  }
}
