import type { Snapshot } from '../../client/snapshot.js';
import { deviceNamed } from '../../devices/index.js';

const SAMPLE_EVERY_MS = 200;
const KEPT_SAMPLES = 150;

/** The last 30 s of each device's plotted value. NaN marks a time when it was not known. */
export class History {
  samples: Readonly<Record<string, readonly number[]>> = {};
  #slot = NaN;

  add({ devices }: Snapshot, timeMs: number): void {
    const slot = Math.floor(timeMs / SAMPLE_EVERY_MS);
    if (slot === this.#slot) return;
    // A replay has no messages while nothing changes, so skipped slots repeat the last value.
    const skipped = Math.max(0, Math.min(KEPT_SAMPLES, slot - this.#slot - 1) || 0);
    this.#slot = slot;
    const entries = devices.map(({ id, link, telemetry }) => {
      const before = this.samples[id] ?? [];
      const value = link === 'live' ? deviceNamed(id)!.trace(telemetry) : NaN;
      return [
        id,
        [...before, ...Array<number>(skipped).fill(before.at(-1) ?? NaN), value].slice(-KEPT_SAMPLES),
      ] as const;
    });
    this.samples = Object.fromEntries(entries);
  }
}
