/** One vehicle's latest scan, and its obstacle limit if it has one. Every move of that vehicle passes here. */
import { round } from '../base/range.js';
import { now } from '../base/time.js';
import { limitCauseText, limitText } from '../client/obstacle-wording.js';
import type { ScanPicture } from '../client/protocol/scans.js';
import type { LogEntry } from '../client/protocol/snapshot.js';
import type { ObstacleSettings } from '../config/obstacles.js';
import type { Parsed } from '../devices/device.js';
import type { DeviceSession } from '../devices/device-session.js';
import type { ObstacleView } from '../devices/obstacle-view.js';
import { type Commanded, rollingAt, STILL, withCommand } from '../safety/momentum.js';
import { faultOf, type Limit, limitFor, type Rules, type Seen } from '../safety/obstacle-limit.js';
import { type Body, degreeOf, gapTo, type Mount, type Scan, surroundingsOf } from '../safety/scan.js';
import type { Motion, Speeds } from '../safety/supervisor.js';
import { scaled } from '../safety/sweep.js';
import type { ForcedStop } from './forced-stops.js';

/** Without a table, a scan is only drawn, from a scanner that faces ahead. */
const UNGUARDED = {
  body: { frontM: 0, backM: 0, widthM: 0 },
  mount: { xM: 0, yM: 0, turnedRad: 0, upsideDown: false },
  maxAgeMs: 500,
};
/** A reason is logged again only after it has not applied for this long. */
const LOG_AGAIN_MS = 2000;

export interface LookoutHost {
  isOverridden(device: string): boolean;
  log(level: LogEntry['level'], text: string): void;
  emit(event: 'forced', stop: ForcedStop): unknown;
}

/** A table measures from the scanner, and the limit from the point that the vehicle turns about. */
function geometryOf(table: ObstacleSettings): { body: Body; mount: Mount; maxAgeMs: number } {
  const { front_m, back_m, pivot_m = (front_m - back_m) / 2 } = table;
  return {
    body: { frontM: round(front_m - pivot_m, 4), backM: round(back_m + pivot_m, 4), widthM: table.width_m },
    mount: {
      xM: -pivot_m,
      yM: table.scanner_left_m,
      turnedRad: (table.turned_deg * Math.PI) / 180,
      upsideDown: table.upside_down,
    },
    maxAgeMs: table.max_age_ms,
  };
}

export class Lookout {
  readonly geometry: ReturnType<typeof geometryOf>;
  #seen: (Seen & { readonly source: string }) | undefined;
  #picture: ScanPicture | undefined;
  #history: readonly Commanded[] = [];
  #moving: { motion: Motion<Parsed>; speedLimit: number; asked: Speeds; limit: Limit } | undefined;
  #expiry: NodeJS.Timeout | undefined;
  readonly #appliedAt = new Map<string, number>();

  constructor(
    readonly session: DeviceSession,
    readonly table: ObstacleSettings | undefined,
    private readonly host: LookoutHost,
  ) {
    this.geometry = table ? geometryOf(table) : UNGUARDED;
  }

  /** The same object until another scan has come. */
  get picture(): ScanPicture | undefined {
    if (!this.#seen || this.#picture) return this.#picture;
    const rangesM = Array<number>(360).fill(0);
    for (const { xM, yM } of this.#seen.points) {
      const [degree, rangeM] = [
        degreeOf(Math.atan2(yM, xM)),
        Math.round(100 * Math.sqrt(xM * xM + yM * yM)) / 100,
      ];
      rangesM[degree] = Math.min(rangesM[degree] || Infinity, rangeM);
    }
    return (this.#picture = { atMs: Math.round(this.#seen.atMs), rangesM });
  }

  /** How fast a guarded vehicle may be going, by its commands and its brakes. */
  get rollingMps(): number {
    return this.table ? rollingAt(this.#history, now(), this.#rulesOf(this.table)).mps : 0;
  }

  /** Two scanners would each hide what the other saw, so a source keeps its place until its scan is old. */
  take(scan: Scan, atMs: number, source: string): void {
    const { body, mount, maxAgeMs } = this.geometry;
    const last = this.#seen;
    if (last && last.source !== source && now() - last.atMs < maxAgeMs)
      throw new Error(`its scans already come from ${last.source}, and a vehicle takes one source`);
    this.#seen = { ...surroundingsOf(scan, mount, body), atMs: Math.min(atMs, now()), source };
    this.#picture = undefined;
    this.review();
  }

  /** Starts or renews motion, as fast as the scan allows. Motion that cannot be judged is halted. */
  move(motion: Motion<Parsed>, speedLimit: number): void {
    const asked = this.session.adapter.vehicle?.speedsOf?.(motion, speedLimit);
    if (asked) {
      const limit = this.#steeringLimit(motion, asked) ?? this.#limitFor(asked);
      return this.#send({ motion, speedLimit, asked, limit });
    }
    this.halted();
    if (this.table) this.session.halt();
    else this.session.move(motion, speedLimit);
  }

  /** Slows what is moving, if that is due. Only a renewal from its source can speed it up again. */
  review(): void {
    if (!this.#moving || !this.table) return;
    const limit = this.#limitFor(this.#moving.asked);
    if (limit.share < this.#moving.limit.share) this.#send({ ...this.#moving, limit });
    else this.#watchAge();
  }

  /** Its motion has been ended. */
  halted(): void {
    clearTimeout(this.#expiry);
    if (this.#moving) this.#noteCommand(STILL);
    this.#moving = undefined;
  }

  /** Nothing for a vehicle that is not guarded and has had no scan. */
  view(): ObstacleView | undefined {
    const [seen, guarded] = [this.#seen, this.table !== undefined];
    if (!seen && !guarded) return undefined;
    const { body, maxAgeMs } = this.geometry;
    const overridden = this.host.isOverridden(this.session.device.id);
    const fault = faultOf(seen, maxAgeMs, now());
    const limit = fault && guarded && !overridden ? { share: 0, why: fault } : this.#moving?.limit;
    const nearestM = seen?.points.reduce((least, point) => Math.min(least, gapTo(point, body)), Infinity);
    const { mps, radps, sidewaysMps = 0 } = this.#moving?.asked ?? STILL;
    return {
      guarded,
      overridden,
      scanAgeS: seen ? round((now() - seen.atMs) / 1000, 2) : null,
      fault: fault ?? null,
      nearestM: nearestM === undefined || nearestM === Infinity ? null : round(nearestM, 2),
      ...(guarded && { body }),
      ...(this.#moving && {
        asked: { mps: round(mps, 3), radps: round(radps, 3), sidewaysMps: round(sidewaysMps, 3) },
      }),
      ...(limit?.why && {
        limit: {
          why: limit.why,
          text: limitText(limit),
          share: Math.ceil(limit.share * 100) / 100,
          ...(limit.distanceM !== undefined && { distanceM: round(limit.distanceM, 2) }),
        },
      }),
    };
  }

  #rulesOf({ margin_m, brake_mps2, creep_mps, delay_ms }: ObstacleSettings): Rules {
    const { body, maxAgeMs } = this.geometry;
    const delayMs = delay_ms + (this.session.adapter.vehicle?.delayMs?.() ?? 0);
    return { body, maxAgeMs, delayMs, marginM: margin_m, brakeMps2: brake_mps2, creepMps: creep_mps };
  }

  #limitFor(asked: Speeds): Limit {
    if (!this.table) return { share: 1 };
    const overridden = this.host.isOverridden(this.session.device.id);
    return limitFor(
      asked,
      { seen: this.#seen, history: this.#history, overridden },
      this.#rulesOf(this.table),
      now(),
    );
  }

  /** A car that steers with no speed rolls to rest along that arc. If it may not drive there, it brakes as it is. */
  #steeringLimit(motion: Motion<Parsed>, asked: Speeds): Limit | undefined {
    if (!this.table || Object.values(asked).some(Boolean)) return undefined;
    const { vehicle } = this.session.adapter;
    const turn = 'command' in motion ? vehicle?.turnOf?.(motion.command) : 'turn' in motion && motion.turn;
    if (!turn) return undefined;
    const arc = vehicle?.speedsOf?.({ forward: Math.sign(this.rollingMps), turn }, 1);
    const limit = arc && this.#limitFor(arc);
    return limit?.share === 0 ? limit : undefined;
  }

  #send(moving: { motion: Motion<Parsed>; speedLimit: number; asked: Speeds; limit: Limit }): void {
    const { motion, speedLimit, asked, limit } = moving;
    const wasHalted = this.#moving?.limit.share === 0;
    const speeds = scaled(asked, limit.share);
    this.#moving = moving;
    if (limit.share === 1) this.session.move(motion, speedLimit);
    else if (limit.share > 0) this.session.move(speeds, speedLimit);
    else if (!wasHalted) this.session.halt();
    this.#noteCommand(speeds);
    this.#watchAge();
    this.#tell(limit);
  }

  #noteCommand(speeds: Speeds): void {
    if (this.table) this.#history = withCommand(this.#history, speeds, now(), this.#rulesOf(this.table));
  }

  /** If no further scan or renewal comes, this stops the vehicle as its scan gets old. */
  #watchAge(): void {
    clearTimeout(this.#expiry);
    const leftMs = (this.#seen?.atMs ?? -Infinity) + this.geometry.maxAgeMs - now();
    if (this.table && leftMs > 0) this.#expiry = setTimeout(() => this.review(), leftMs + 1);
  }

  #tell(limit: Limit): void {
    if (!limit.why) return;
    const stopped = limit.share === 0;
    const kind = `${limit.why} ${stopped}`;
    if (now() - (this.#appliedAt.get(kind) ?? -Infinity) > LOG_AGAIN_MS) {
      const { id: device, title } = this.session.device;
      if (stopped) this.host.emit('forced', { reason: 'obstacle', cause: limitCauseText(limit), device });
      this.host.log(stopped ? 'warn' : 'info', `${title}: ${limitText(limit)}`);
    }
    this.#appliedAt.set(kind, now());
  }
}
