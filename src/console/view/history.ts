import type { Snapshot } from '../../client/protocol/snapshot.js';
import type { DeviceSettings } from '../../devices/device.js';
import { deviceNamed } from '../../devices/index.js';
import { advance, ORIGIN, type Pose, type Travel } from '../../devices/travel.js';

export const SAMPLE_EVERY_MS = 500;
const KEPT_SAMPLES = 240;
const TRAIL_STEP_M = 0.1;
const KEPT_TRAIL_POINTS = 600;
/** State comes at least every second, so nothing is known of the motion in a longer gap. */
const LONGEST_STEP_MS = 1500;

/** What one device has been doing. */
export interface Past {
  /** Its telemetry, oldest first. `undefined` marks a time when it was not live. */
  readonly samples: readonly unknown[];
  /** Vehicles only: how it is moving now, where that has taken it, and by what way. */
  readonly travel: Travel | undefined;
  readonly pose: Pose;
  readonly trail: readonly Pose[];
}

export const NO_PAST: Past = { samples: [], travel: undefined, pose: ORIGIN, trail: [ORIGIN] };

export function isMoving(travel: Travel | undefined): travel is Travel {
  return travel !== undefined && (Math.abs(travel.mps) >= 0.01 || Math.abs(travel.radps) >= 0.02);
}

function travelled({ travel, pose, trail }: Past, elapsedMs: number): Pick<Past, 'pose' | 'trail'> {
  if (!isMoving(travel) || !(elapsedMs > 0 && elapsedMs <= LONGEST_STEP_MS)) return { pose, trail };
  const [next, last] = [advance(pose, travel, elapsedMs), trail.at(-1)!];
  if (!Number.isFinite(next.xM + next.yM)) return { pose, trail };
  const far = Math.hypot(next.xM - last.xM, next.yM - last.yM) >= TRAIL_STEP_M;
  return { pose: next, trail: far ? [...trail, next].slice(-KEPT_TRAIL_POINTS) : trail };
}

/** The last two minutes of each device, for its plots, and each vehicle's track. */
export class History {
  readonly pasts: Record<string, Past> = {};
  #timeMs = NaN;

  constructor(private readonly settingsOf: (id: string) => DeviceSettings | undefined) {}

  add({ devices }: Snapshot, timeMs: number): void {
    const slots = Math.floor(timeMs / SAMPLE_EVERY_MS) - Math.floor(this.#timeMs / SAMPLE_EVERY_MS);
    const elapsedMs = timeMs - this.#timeMs;
    this.#timeMs = timeMs;
    for (const { id, link, telemetry } of devices) {
      const before = this.pasts[id] ?? NO_PAST;
      const sample = link === 'live' ? telemetry : undefined;
      const settings = this.settingsOf(id);
      const travel =
        sample !== undefined && settings ? deviceNamed(id)?.travel?.(sample, settings) : undefined;
      let { samples } = before;
      if (slots !== 0) {
        // A replay has no messages while nothing changes, so a short silence repeats the last sample.
        const skipped = Array<unknown>(Math.max(0, Math.min(KEPT_SAMPLES, slots - 1) || 0));
        skipped.fill(elapsedMs <= LONGEST_STEP_MS ? samples.at(-1) : undefined);
        samples = [...samples, ...skipped, sample].slice(-KEPT_SAMPLES);
      } else if (isMoving(travel)) {
        // A nudge that falls between two samples still shows.
        samples = [...samples.slice(0, -1), sample];
      }
      this.pasts[id] = { samples, travel, ...travelled(before, elapsedMs) };
    }
  }
}
