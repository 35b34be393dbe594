/** A vehicle's distance, speed and track, how it followed its commands, and what obstacles cost it. */
import { round } from '../base/range.js';
import type { ObstacleView } from '../devices/obstacle-view.js';
import { NO_TRIP, tripAfter } from '../devices/track.js';
import { advance, isMoving, ORIGIN, type Travel } from '../devices/travel.js';
import type { ColumnOf } from '../devices/vitals.js';
import { seconds, Series, Trail } from './tallies.js';
import type { Plot, VehicleFigures } from './types.js';

export class VehicleTally {
  readonly trail = new Trail();
  readonly #speed: Series;
  readonly #commanded: Series;
  #pose = ORIGIN;
  #trip = NO_TRIP;
  #topSpeedMps = 0;
  /** Sums over the time in which it reported its speed, and that or its command was not zero. */
  readonly #following = { ms: 0, error: 0, commanded: 0 };
  #obstacles: { limitedMs: number; heldMs: number; overriddenMs: number } | undefined;

  constructor(columnOf: ColumnOf) {
    [this.#speed, this.#commanded] = [new Series(columnOf), new Series(columnOf)];
  }

  move(travel: Travel, commandedMps: number | undefined, fromMs: number, toMs: number): void {
    const elapsedMs = toMs - fromMs;
    const pose = advance(this.#pose, travel, elapsedMs);
    if (!Number.isFinite(pose.xM + pose.yM)) return;
    this.#trip = tripAfter(this.#trip, travel, elapsedMs);
    this.#speed.add(travel.mps, fromMs, toMs);
    if (isMoving(travel)) {
      this.trail.add((this.#pose = pose));
      this.#topSpeedMps = Math.max(this.#topSpeedMps, Math.hypot(travel.mps, travel.sidewaysMps ?? 0));
    }
    if (!travel.measured || commandedMps === undefined) return;
    this.#commanded.add(commandedMps, fromMs, toMs);
    if (commandedMps === 0 && !isMoving(travel)) return;
    this.#following.ms += elapsedMs;
    this.#following.error += Math.abs(travel.mps - commandedMps) * elapsedMs;
    this.#following.commanded += Math.abs(commandedMps) * elapsedMs;
  }

  guard({ guarded, overridden, asked, limit }: ObstacleView, elapsedMs: number): void {
    if (!guarded) return;
    const times = (this.#obstacles ??= { limitedMs: 0, heldMs: 0, overriddenMs: 0 });
    if (overridden) times.overriddenMs += elapsedMs;
    if (!limit || !asked || Object.values(asked).every((speed) => speed === 0)) return;
    times.limitedMs += elapsedMs;
    if (limit.share === 0) times.heldMs += elapsedMs;
  }

  get figures(): VehicleFigures {
    const { ms, error, commanded } = this.#following;
    const times = this.#obstacles;
    return {
      ...this.#trip,
      distanceM: round(this.#trip.distanceM, 2),
      topSpeedMps: round(this.#topSpeedMps, 2),
      following:
        commanded > 0
          ? { meanErrorMps: round(error / ms, 3), errorPercent: round((100 * error) / commanded, 1) }
          : null,
      obstacles: times
        ? {
            limitedS: seconds(times.limitedMs),
            heldS: seconds(times.heldMs),
            overriddenS: seconds(times.overriddenMs),
          }
        : null,
    };
  }

  get plots(): Plot[] {
    if (this.#speed.isEmpty) return [];
    const { measured, toScale } = this.#trip;
    const lines = [
      ...(this.#commanded.isEmpty ? [] : [{ name: 'commanded', columns: this.#commanded.columns }]),
      { name: measured ? 'measured' : 'estimated', columns: this.#speed.columns },
    ];
    return [{ title: 'speed', unit: toScale ? 'm/s' : 'of full speed', lines }];
  }
}
