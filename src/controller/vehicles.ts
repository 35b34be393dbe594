/** Follows each vehicle, so that its track outlives the consoles that come and go. */
import { round } from '../base/range.js';
import type { NoticeOf } from '../client/protocol/messages.js';
import type { Snapshot } from '../client/protocol/snapshot.js';
import type { DeviceSession } from '../devices/device-session.js';
import { NO_TRACK, type Track, travelled } from '../devices/track.js';
import { isMoving, type Travel } from '../devices/travel.js';
import type { Intent } from '../safety/supervisor.js';

type View = Snapshot['devices'][number];

const turnsWheels = ({ motion }: Intent<unknown>): boolean =>
  !('command' in motion) && Object.values(motion).some((value) => value !== 0);

export class Vehicles {
  readonly #vehicles = new Map<string, { track: Track; travel: Travel | undefined; atMs: number }>();

  /** Brings a vehicle's track up to `atMs`, and gives what a snapshot says of its motion. */
  follow(
    { device, settings }: DeviceSession,
    { id, link, telemetry }: View,
    intent: Intent<unknown> | null,
    atMs: number,
  ): Pick<View, 'driving' | 'pose'> {
    if (!device.vehicle) return {};
    const before = this.#vehicles.get(id);
    const track = before ? travelled(before.track, before.travel, atMs - before.atMs) : NO_TRACK;
    const travel = link === 'live' ? device.travel?.(telemetry, settings) : undefined;
    this.#vehicles.set(id, { track, travel, atMs });
    const driving = isMoving(travel) || (intent?.device === id && turnsWheels(intent));
    if (track === NO_TRACK) return { driving };
    const { xM, yM, headingRad } = track.pose;
    return { driving, pose: { xM: round(xM, 3), yM: round(yM, 3), headingRad: round(headingRad, 3) } };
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
