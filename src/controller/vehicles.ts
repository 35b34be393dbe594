/** Follows each vehicle, so that its track and its trip outlive the consoles that come and go. */
import { round } from '../base/range.js';
import type { NoticeOf } from '../client/protocol/messages.js';
import type { Snapshot } from '../client/protocol/snapshot.js';
import type { DeviceSession } from '../devices/device-session.js';
import { NO_TRACK, NO_TRIP, type Track, travelled, tripAfter } from '../devices/track.js';
import { isMoving, type Travel, type Trip } from '../devices/travel.js';
import type { Intent } from '../safety/supervisor.js';

type View = Snapshot['devices'][number];

const turnsWheels = ({ motion }: Intent<unknown>): boolean =>
  !('command' in motion) && Object.values(motion).some((value) => value !== 0);

export class Vehicles {
  readonly #vehicles = new Map<
    string,
    { track: Track; trip: Trip; travel: Travel | undefined; atMs: number }
  >();

  /** Brings a vehicle's track up to `atMs`, and gives what a snapshot says of its motion. */
  follow(
    { device, settings }: DeviceSession,
    { id, link, telemetry }: View,
    intent: Intent<unknown> | null,
    atMs: number,
  ): Pick<View, 'driving' | 'pose' | 'trip'> {
    if (!device.vehicle) return {};
    const before = this.#vehicles.get(id);
    const track = before ? travelled(before.track, before.travel, atMs - before.atMs) : NO_TRACK;
    const travel = link === 'live' ? device.travel?.(telemetry, settings) : undefined;
    const exact = before ? tripAfter(before.trip, before.travel, atMs - before.atMs) : NO_TRIP;
    this.#vehicles.set(id, { track, trip: exact, travel, atMs });
    const trip = { ...exact, distanceM: round(exact.distanceM, 2) };
    const driving = isMoving(travel) || (intent?.device === id && turnsWheels(intent));
    if (track === NO_TRACK) return { driving, trip };
    const { xM, yM, headingRad } = track.pose;
    return { driving, trip, pose: { xM: round(xM, 3), yM: round(yM, 3), headingRad: round(headingRad, 3) } };
  }

  /** For a console that has just attached: the way that each vehicle has come. */
  trails(): NoticeOf<'trail'>[] {
    return [...this.#vehicles]
      .filter(([, { track }]) => track !== NO_TRACK)
      .map(([device, { track }]) => ({
        type: 'trail',
        device,
        points: track.trail.map(({ xM, yM }) => [round(xM, 2), round(yM, 2)]),
      }));
  }
}
