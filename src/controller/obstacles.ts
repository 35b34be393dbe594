/** Gives each vehicle that has a scale its `Lookout`, feeds that with scans, and sends its moves through it. */
import { messageOf, UsageError } from '../base/errors.js';
import { now } from '../base/time.js';
import { ROLLING_TEXT, UNJUDGED_TEXT } from '../client/obstacle-wording.js';
import type { NoticeOf } from '../client/protocol/messages.js';
import type { ScanPicture } from '../client/protocol/scans.js';
import type { Snapshot } from '../client/protocol/snapshot.js';
import { obstacleTable } from '../config/obstacles.js';
import type { Settings } from '../config/schema.js';
import type { Parsed } from '../devices/device.js';
import type { DeviceSession } from '../devices/device-session.js';
import { ORIGIN, type Pose } from '../devices/travel.js';
import type { Scan } from '../safety/scan.js';
import type { Motion } from '../safety/supervisor.js';
import { ROOM, scanOf } from '../simulation/room.js';
import { Lookout, type LookoutHost } from './lookout.js';

/** Ticks are 100 ms apart, so consoles and the recording get five pictures a second. */
const PICTURE_EVERY_MS = 190;
/** The table of a vehicle in the room that has none of its own. */
const DEMONSTRATION = { front_m: 0.3, back_m: 0.1, width_m: 0.3 };

export type ObstaclePlan = Pick<Settings, 'obstacles' | 'room'>;

type Host = LookoutHost & {
  emit(event: 'scan', notice: NoticeOf<'scan'>): unknown;
};

export function hasScale({ adapter }: DeviceSession): boolean {
  return adapter.vehicle?.speedsOf !== undefined;
}

export function requireScale(session: DeviceSession): void {
  const { id } = session.device;
  if (!hasScale(session))
    throw new UsageError(
      `[obstacles.${id}]: the scale of ${id} is not known, so its speed cannot be limited; give it a scale, such as full_speed_mps and track_m, or remove this table`,
    );
}

export class Obstacles {
  readonly #lookouts = new Map<DeviceSession, Lookout>();
  readonly #inRoom = new Set<Lookout>();
  readonly #shown = new Map<Lookout, ScanPicture>();
  #shownAt = -Infinity;

  /** Throws a UsageError for a table that cannot be obeyed. */
  constructor(
    sessions: readonly DeviceSession[],
    { obstacles: tables = {}, room = false }: ObstaclePlan,
    private readonly host: Host,
  ) {
    for (const session of sessions) {
      const { id, title } = session.device;
      const own = Object.hasOwn(tables, id) ? tables[id] : undefined;
      if (own) requireScale(session);
      const inRoom = room && hasScale(session) && session.view().simulated;
      if (own || inRoom) this.#add(session, own ?? obstacleTable.parse(DEMONSTRATION));
      if (inRoom) this.#inRoom.add(this.#lookouts.get(session)!);
      else {
        let told = '';
        const fault = (text: string): unknown =>
          text === told || host.log('warn', `${title}: ${(told = text)}`);
        const scan = (scan: Scan, atMs: number, topic: string): void => {
          try {
            this.take(session, scan, atMs, topic);
          } catch (error) {
            fault(messageOf(error));
          }
        };
        session.adapter.watchScans?.({ scan, fault }, own !== undefined);
      }
    }
    if (room && this.#inRoom.size === 0)
      throw new UsageError('--room needs a simulated vehicle whose scale is known; add --sim, or --kmc sim');
  }

  /** The demonstration starts with this vehicle, so that a newcomer sees the scan at once. */
  get firstInRoom(): DeviceSession | undefined {
    return [...this.#inRoom][0]?.session;
  }

  /** Only a guarded vehicle has one. */
  tableOf(session: DeviceSession): Lookout['table'] {
    return this.#lookouts.get(session)?.table;
  }

  /** `atMs` is when it was taken. Throws if the vehicle can have no scan, or none from that source. */
  take(session: DeviceSession, scan: Scan, atMs: number, source: string): void {
    if (!hasScale(session))
      throw new Error(`${session.device.id} is no vehicle of a known scale, so it takes no scan`);
    const lookout = this.#lookouts.get(session) ?? this.#add(session);
    if (this.#inRoom.has(lookout))
      throw new Error('its scans come from the simulated room; start it without --room');
    lookout.take(scan, atMs, source);
  }

  /** Throws for motion that would get round the limit. A one-off command is not renewed, so it may turn no wheel. */
  check(session: DeviceSession, motion: Motion<Parsed>): void {
    if (!this.tableOf(session)) return;
    const { vehicle } = session.adapter;
    const speeds = vehicle?.speedsOf?.(motion, 1);
    const isOneOff = 'command' in motion && motion.command.kind !== 'held';
    if (!speeds || (isOneOff && Object.values(speeds).some(Boolean))) throw new Error(UNJUDGED_TEXT);
    const steersBlindly = isOneOff && vehicle?.turnOf && vehicle.turnOf(motion.command) !== 0;
    if (steersBlindly && this.#lookouts.get(session)!.rollingMps !== 0) throw new Error(ROLLING_TEXT);
  }

  move(session: DeviceSession, motion: Motion<Parsed>, limit: number): void {
    (this.#lookouts.get(session) ?? session).move(motion, limit);
  }

  /** The motion of that device, or of all, has been ended. */
  halted(session?: DeviceSession): void {
    for (const lookout of this.#lookouts.values())
      if (!session || session === lookout.session) lookout.halted();
  }

  review(): void {
    for (const lookout of this.#lookouts.values()) lookout.review();
  }

  /** For a snapshot. A vehicle in the room takes a scan where it now is. */
  follow(session: DeviceSession, pose: Pose = ORIGIN): Pick<Snapshot['devices'][number], 'obstacles'> {
    const lookout = this.#lookouts.get(session);
    if (lookout && this.#inRoom.has(lookout))
      lookout.take(scanOf(ROOM, pose, lookout.geometry.mount), now(), 'the simulated room');
    return lookout ? { obstacles: lookout.view() } : {};
  }

  /** The latest picture of each vehicle. */
  pictures(): NoticeOf<'scan'>[] {
    return [...this.#shown].map(([{ session }, picture]) => ({
      type: 'scan',
      device: session.device.id,
      picture,
    }));
  }

  /** Emits the pictures that are new, unless the last ones were only just emitted. */
  showPictures(): void {
    if (now() - this.#shownAt < PICTURE_EVERY_MS) return;
    for (const lookout of this.#lookouts.values()) {
      const { picture, session } = lookout;
      if (!picture || picture === this.#shown.get(lookout)) continue;
      this.#shownAt = now();
      this.#shown.set(lookout, picture);
      this.host.emit('scan', { type: 'scan', device: session.device.id, picture });
    }
  }

  #add(session: DeviceSession, table?: Lookout['table']): Lookout {
    const lookout = new Lookout(session, table, this.host);
    this.#lookouts.set(session, lookout);
    return lookout;
  }
}
