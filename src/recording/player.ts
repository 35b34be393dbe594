import * as z from 'zod';
import { type ScanPicture, scanPicture } from '../client/protocol/scans.js';
import {
  KEPT_LOG_ENTRIES,
  type LogEntry,
  logEntry,
  type Snapshot,
  type Status,
  status,
} from '../client/protocol/snapshot.js';
import { deviceNamed } from '../devices/index.js';
import { type ObstacleView, obstacleView } from '../devices/obstacle-view.js';
import { clamp } from '../base/range.js';
import { contentOf, type Message, type Recording } from './reader.js';

/** A seek starts this far back, to fill the plots and the log. */
const LOOK_BACK_MS = 30_000;

/** State is written every second, so a longer gap means that the recording is missing something. */
const GAP_MS = 2500;

const isShown = (topic: string): boolean =>
  topic === '/status' || topic === '/events' || /\/(telemetry|scan|obstacles)$/.test(topic);

const recordedScan = z.object({ ranges: scanPicture.shape.rangesM });

/** Rebuilds what the panels showed at any moment of a recording. */
export class Player {
  positionMs = 0;
  log: LogEntry[] = [];
  scans: Readonly<Record<string, ScanPicture>> = {};
  readonly #obstacles = new Map<string, ObstacleView | undefined>();
  readonly #recording: Recording;
  readonly #robot: string | undefined;
  readonly #telemetry = new Map<string, unknown>();
  #status: Status | undefined;
  #statusAtMs = 0;
  #cursor!: Iterator<Message, void>;
  #next: Message | void = undefined;

  /** `passing` is called for each moment that is read, and with `undefined` at each jump. */
  constructor(
    recording: Recording,
    private readonly passing: (snapshot: Snapshot | undefined, timeMs: number) => void,
  ) {
    this.#recording = recording;
    this.#robot = recording.robot;
    this.seek(recording.startMs);
  }

  get snapshot(): Snapshot | undefined {
    if (!this.#status) return undefined;
    const devices = this.#status.devices.map((device) => ({
      ...device,
      kind: this.#recording.device(device.id).kind,
      telemetry: this.#telemetry.get(device.id),
      ...(this.#obstacles.has(device.id) && { obstacles: this.#obstacles.get(device.id) }),
    }));
    return {
      ...this.#status,
      robot: this.#robot,
      runName: this.#recording.name,
      devices: devices.filter(({ telemetry }) => telemetry !== undefined),
    };
  }

  /** How old the snapshot is, where the recording has a gap. */
  get gapMs(): number {
    return this.positionMs - this.#statusAtMs > GAP_MS ? this.positionMs - this.#statusAtMs : 0;
  }

  seek(timeMs: number): void {
    this.log = [];
    this.scans = {};
    this.#obstacles.clear();
    this.passing(undefined, timeMs);
    this.#statusAtMs = 0;
    this.#cursor = this.#recording.messages(Math.min(timeMs, this.#recording.endMs) - LOOK_BACK_MS, isShown);
    this.#next = this.#cursor.next().value;
    this.advance(timeMs);
  }

  /** Reads on to `timeMs`, and at least as far as the first state. */
  advance(timeMs: number): void {
    this.positionMs = clamp(timeMs, this.#recording.startMs, this.#recording.endMs);
    while (this.#next && (this.#next.timeMs <= this.positionMs || this.#statusAtMs === 0)) {
      this.#apply(this.#next);
      this.#next = this.#cursor.next().value;
    }
  }

  #apply(message: Message): void {
    const content = contentOf(message);
    const id = message.topic.split('/')[1]!;
    if (message.topic === '/events') {
      const { data } = logEntry.safeParse(content);
      if (data) this.log = [...this.log, data].slice(-KEPT_LOG_ENTRIES);
    } else if (message.topic === '/status') {
      this.#status = status.safeParse(content).data ?? this.#status;
      this.#statusAtMs = message.timeMs;
    } else if (message.topic.endsWith('/scan')) {
      const rangesM = recordedScan.safeParse(content).data?.ranges;
      if (rangesM) this.scans = { ...this.scans, [id]: { atMs: message.timeMs, rangesM } };
    } else if (message.topic.endsWith('/obstacles')) {
      this.#obstacles.set(id, obstacleView.safeParse(content).data);
    } else {
      const data = deviceNamed(this.#recording.device(id).kind)?.telemetry.safeParse(content).data;
      if (data !== undefined) this.#telemetry.set(id, data);
      if (this.#statusAtMs > 0) this.passing(this.snapshot, message.timeMs);
    }
  }
}
