import type { Snapshot } from '../../client/protocol/snapshot.js';
import type { DeviceSettings } from '../../devices/device.js';
import { kindOf } from '../../devices/index.js';
import {
  LONGEST_STEP_MS,
  movedTo,
  NO_TRACK,
  type Point,
  type Track,
  travelled,
} from '../../devices/track.js';
import { isMoving, type Travel } from '../../devices/travel.js';

export const SAMPLE_EVERY_MS = 500;
const KEPT_SAMPLES = 240;

/** What one device has been doing. */
export interface Past {
  /** Its telemetry, oldest first. `undefined` marks a time when it was not live. */
  readonly samples: readonly unknown[];
  /** Vehicles only: how it is moving now, and where it has been. */
  readonly travel: Travel | undefined;
  readonly track: Track;
}

export const NO_PAST: Past = { samples: [], travel: undefined, track: NO_TRACK };

/** The last two minutes of each device, for its plots, and each vehicle's track. */
export class History {
  readonly pasts: Record<string, Past> = {};
  #timeMs = NaN;

  /** `trails` are where the vehicles had been before the first snapshot. */
  constructor(
    private readonly settingsOf: (id: string) => DeviceSettings | undefined,
    trails: ReadonlyMap<string, Point[]> = new Map(),
  ) {
    for (const [id, trail] of trails)
      this.pasts[id] = { ...NO_PAST, track: { pose: { ...NO_TRACK.pose, ...trail.at(-1) }, trail } };
  }

  add({ devices }: Snapshot, timeMs: number): void {
    const slots = Math.floor(timeMs / SAMPLE_EVERY_MS) - Math.floor(this.#timeMs / SAMPLE_EVERY_MS);
    const elapsedMs = timeMs - this.#timeMs;
    this.#timeMs = timeMs;
    for (const { id, kind: named, link, telemetry, pose } of devices) {
      const before = this.pasts[id] ?? NO_PAST;
      const sample = link === 'live' ? telemetry : undefined;
      const settings = this.settingsOf(id);
      const kind = sample === undefined ? undefined : kindOf({ id, kind: named });
      const travel = settings && kind?.travel?.(sample, settings);
      let { samples } = before;
      if (slots !== 0) {
        // A replay has no messages while nothing changes, so a short silence repeats the last sample.
        const skipped = Array<unknown>(Math.max(0, Math.min(KEPT_SAMPLES, slots - 1) || 0));
        skipped.fill(elapsedMs <= LONGEST_STEP_MS ? samples.at(-1) : undefined);
        samples = [...samples, ...skipped, sample].slice(-KEPT_SAMPLES);
      } else if (isMoving(travel)) {
        // A nudge that falls between two samples still shows.
        samples = [...samples.slice(0, -1), sample];
      } else if (kind?.mergeSamples && samples.at(-1) !== undefined) {
        samples = samples.with(-1, kind.mergeSamples(samples.at(-1), sample));
      }
      // A replay's snapshots have no pose, and nor have those of an earlier release's controller.
      const track = pose ? movedTo(before.track, pose) : travelled(before.track, before.travel, elapsedMs);
      this.pasts[id] = { samples, travel, track };
    }
  }
}
