/** Turns what happened in the controller into the messages of a recording. */
import { round } from '../../base/range.js';
import { asBuffer } from '../../base/text.js';
import type { Request } from '../../client/protocol/messages.js';
import type { ScanPicture } from '../../client/protocol/scans.js';
import type { Snapshot } from '../../client/protocol/snapshot.js';
import type { Adapter, Device, DeviceSettings, Direction } from '../../devices/device.js';
import { advance, ORIGIN, type Pose, type Travel } from '../../devices/travel.js';
import type { Channel } from '../format/channels.js';
import { flatten, type Schema } from '../format/plain.js';

/** Held by reference until the next flush, so nothing in it may change afterwards. `atMs` is monotonic. */
export type Happening = { readonly atMs: number } & (
  | {
      readonly type: 'bytes';
      readonly topic: string;
      readonly direction: Direction;
      readonly bytes: Uint8Array;
    }
  | { readonly type: 'message'; readonly topic: string; readonly value: object }
  | { readonly type: 'request'; readonly request: Request; readonly by: string; readonly refusal: string }
  | { readonly type: 'scan'; readonly device: string; readonly picture: ScanPicture }
  /** `last` marks the run's final snapshot, which is written even if nothing has changed. */
  | { readonly type: 'snapshot'; readonly snapshot: Snapshot; readonly last?: boolean }
);

export interface Sink {
  add(topic: string, json: string, timeMs: number): void;
}

export interface Member {
  readonly device: Device;
  readonly settings: DeviceSettings;
  readonly adapter?: Pick<Adapter, 'vehicle'>;
}

/** Unchanged state is written again this often, so that replay can start anywhere and plots reach the end. */
const KEYFRAME_MS = 1000;
/** A pose is advanced by at most this much time between two snapshots. */
const MAX_STEP_MS = 1000;
const POSE_FRAME = 'start';

function poseInFrame({ xM, yM, headingRad }: Pose): object {
  return {
    position: { x: round(xM, 3), y: round(yM, 3), z: 0 },
    orientation: { x: 0, y: 0, z: round(Math.sin(headingRad / 2), 4), w: round(Math.cos(headingRad / 2), 4) },
  };
}

export class Transcriber {
  readonly #schemas: Map<string, Schema>;
  readonly #members: Map<string, Member>;
  readonly #latest = new Map<string, { json: string; atMs: number }>();
  readonly #tracks = new Map<string, { pose: Pose; travel: Travel | undefined; atMs: number }>();
  #sink: Sink | undefined;
  #epochMs = 0;
  #atMs = 0;

  constructor(channels: readonly Channel[], members: readonly Member[]) {
    this.#schemas = new Map(channels.map(({ topic, schema }) => [topic, schema]));
    this.#members = new Map(members.map((member) => [member.device.id, member]));
  }

  /**
   * Sends messages to a new file, which gets the whole state again, or to none. `epochMs` is the
   * wall time at which the monotonic clock read zero.
   */
  direct(sink: Sink | undefined, epochMs: number): void {
    this.#sink = sink;
    this.#epochMs = epochMs;
    this.#latest.clear();
  }

  take(happening: Happening): void {
    this.#atMs = happening.atMs;
    switch (happening.type) {
      case 'bytes': {
        const data = asBuffer(happening.bytes).toString('base64');
        return this.#emit(happening.topic, `{"direction":"${happening.direction}","data":"${data}"}`);
      }
      case 'message':
        return this.#emit(happening.topic, this.#json(happening.topic, happening.value));
      case 'request': {
        const { request, by, refusal } = happening;
        const motion = 'motion' in request ? request.motion : {};
        return this.#emit('/intents', this.#json('/intents', { ...request, ...motion, by, refusal }));
      }
      case 'scan':
        return this.#scan(happening.device, happening.picture);
      case 'snapshot':
        if (happening.last) this.#latest.clear();
        return this.#state(happening.snapshot);
    }
  }

  /** Never negative, which MCAP cannot store. That could happen just after the clock is set to 1970. */
  get #timeMs(): number {
    return Math.max(0, this.#epochMs + this.#atMs);
  }

  #state(snapshot: Snapshot): void {
    this.#emitChanged('/safety', snapshot);
    for (const { id, link, telemetry, obstacles } of snapshot.devices) {
      if (obstacles) this.#emitChanged(`/${id}/obstacles`, obstacles);
      this.#emitChanged(`/${id}/telemetry`, telemetry);
      const { device, settings } = this.#members.get(id)!;
      if (device.travel) this.#track(id, link === 'live' ? device.travel(telemetry, settings) : undefined);
    }
    this.#emitChanged('/status', snapshot);
  }

  #track(id: string, travel: Travel | undefined): void {
    const last = this.#tracks.get(id);
    const pose = last?.travel
      ? advance(last.pose, last.travel, Math.min(MAX_STEP_MS, this.#atMs - last.atMs))
      : (last?.pose ?? ORIGIN);
    this.#tracks.set(id, { pose, travel, atMs: this.#atMs });
    if (travel) this.#emitTravel(`/${id}/travel`, travel, last?.travel && last.atMs);
    const [topic, json] = [`/${id}/pose`, JSON.stringify(poseInFrame(pose))];
    if (this.#isNews(topic, json)) this.#emit(topic, `{${this.#place(json)}}`);
  }

  /** Each range is in the middle of its degree. */
  #scan(id: string, { rangesM }: ScanPicture): void {
    const place = this.#place(JSON.stringify(poseInFrame(this.#tracks.get(id)?.pose ?? ORIGIN)));
    const angles = `"start_angle":${round(Math.PI / 360, 5)},"end_angle":${round((719 * Math.PI) / 360, 5)}`;
    this.#emit(`/${id}/scan`, `{${place},${angles},"ranges":[${rangesM.join()}],"intensities":[]}`);
  }

  /** The fields that tell a viewer when and where. */
  #place(poseJson: string): string {
    const timeUs = Math.round(this.#timeMs * 1000);
    const timestamp = `{"sec":${Math.floor(timeUs / 1e6)},"nsec":${(timeUs % 1e6) * 1000}}`;
    return `"timestamp":${timestamp},"frame_id":"${POSE_FRAME}","pose":${poseJson}`;
  }

  /** Repeats the old value just before a changed one, so that a viewer plots a step and not a ramp. */
  #emitTravel(topic: string, travel: Travel, seenAtMs: number | undefined): void {
    const before = this.#latest.get(topic);
    const json = this.#json(topic, { ...travel, mps: round(travel.mps, 3), radps: round(travel.radps, 3) });
    if (before && before.json !== json && before.atMs < (seenAtMs ?? 0)) this.#emit(topic, before.json);
    if (this.#isNews(topic, json)) this.#emit(topic, json);
  }

  #json(topic: string, value: unknown): string {
    return JSON.stringify(flatten(this.#schemas.get(topic)!, value) ?? {});
  }

  #isNews(topic: string, json: string): boolean {
    const last = this.#latest.get(topic);
    if (last?.json === json && this.#atMs - last.atMs < KEYFRAME_MS) return false;
    this.#latest.set(topic, { json, atMs: this.#atMs });
    return true;
  }

  #emitChanged(topic: string, value: unknown): void {
    const json = this.#json(topic, value);
    if (this.#isNews(topic, json)) this.#emit(topic, json);
  }

  #emit(topic: string, json: string): void {
    this.#sink?.add(topic, json, this.#timeMs);
  }
}
