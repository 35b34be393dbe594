import { basename } from 'node:path';
import { fileProblem, UsageError } from '../base/errors.js';
import type { Channel } from './format/channels.js';
import { isRecord, parseJson } from './format/json.js';
import { restore } from './format/plain.js';
import { devicesIn, outlineOfPart } from './read/outline.js';
import { Part, type Stored } from './read/part.js';
import { type Run, runOf, shiftOf, unreadableSequel } from './read/runs.js';
import { recordedDevice, type RecordedDevice, recordedRobot } from './read/settings.js';

export interface Message extends Stored {
  readonly topic: string;
  /** On the run's one timeline: as `wallMs`, unless the clock was set later in the run. */
  readonly timeMs: number;
}

export interface Mark {
  readonly timeMs: number;
  readonly topic: string;
}

function openPart(path: string): Part {
  try {
    return new Part(path);
  } catch (error) {
    throw new UsageError(fileProblem(path, error));
  }
}

/** A run on disk, opened by any one of its files. */
export class Recording {
  readonly channels: readonly Channel[];
  readonly marks: readonly Mark[];
  /** What `stopsOf` works from. */
  readonly stopMessages: readonly Message[];
  readonly deviceIds: readonly string[];
  readonly startMs: number;
  readonly endMs: number;
  /** How many files the run has, and how many of them are read. */
  readonly files: { readonly found: number; readonly read: number };
  readonly #parts: readonly { part: Part; shiftMs: number }[];
  readonly #unreadableSequel: string | undefined;
  readonly #devices = new Map<string, RecordedDevice>();

  /** Without `joinVersion1`, a file of format version 1 is read on its own. */
  constructor(
    readonly path: string,
    { joinVersion1 = true } = {},
  ) {
    const named = openPart(path);
    const outline = outlineOfPart(named);
    const found = runOf(outline);
    const run: Run = joinVersion1 || outline.header.run !== undefined ? found : [outline];
    this.#parts = run.map((each) => ({
      part: each.header === outline.header ? named : openPart(each.path),
      shiftMs: shiftOf(each, run),
    }));
    this.#unreadableSequel = unreadableSequel(run);
    this.files = { found: found.length, read: run.length };
    const [first, last] = [this.#parts[0]!, this.#parts.at(-1)!];
    this.startMs = first.part.startMs + first.shiftMs;
    this.endMs = Math.max(this.startMs, last.part.endMs);
    const channels = this.#parts.flatMap(({ part }) => part.contents.channels);
    this.channels = [...new Map(channels.map((channel) => [channel.topic, channel])).values()];
    this.marks = this.#parts.flatMap(({ part, shiftMs }) =>
      part.marks.map(({ channel, wallMs }) => ({ timeMs: wallMs + shiftMs, topic: channel.topic })),
    );
    this.stopMessages = this.#parts.flatMap(({ part, shiftMs }) =>
      [...part.marks, ...part.forced]
        .map((stored) => ({ ...stored, topic: stored.channel.topic, timeMs: stored.wallMs + shiftMs }))
        .filter(({ topic }) => topic !== '/markers'),
    );
    this.deviceIds = devicesIn(this.channels.map(({ topic }) => topic));
  }

  /** What is wrong with the run, as far as it has been read. Each follows "The recording is". */
  get problems(): string[] {
    const lastNumber = this.#parts.at(-1)!.part.contents.header.part ?? 0;
    const missing = lastNumber - this.#parts.length;
    return [
      ...(missing > 0 ? [`missing ${missing} of its first ${lastNumber} files`] : []),
      ...this.#parts.flatMap(({ part, shiftMs }) =>
        part
          .problems(this.startMs - shiftMs, this.#parts.length > 1)
          .map((problem) => (this.#parts.length > 1 ? `${problem} (${basename(part.path)})` : problem)),
      ),
      ...(this.#unreadableSequel ? [`missing its next file, ${this.#unreadableSequel}`] : []),
    ];
  }

  /** Messages in order, from shortly before `fromMs`. */
  *messages(fromMs = -Infinity, wanted: (topic: string) => boolean = () => true): Generator<Message> {
    for (const { part, shiftMs } of this.#parts) {
      for (const { channel, wallMs, json } of part.messages(fromMs - shiftMs, wanted))
        yield { channel, wallMs, json, topic: channel.topic, timeMs: wallMs + shiftMs };
    }
  }

  /** What the operator called the run, safe for a terminal. */
  get name(): string | undefined {
    return this.#parts[0]!.part.contents.header.name;
  }

  /** None in a recording of release 0.1.0. */
  get robot(): string | undefined {
    return recordedRobot(this.#settingsJson());
  }

  /** A device's kind, and its settings in this run with defaults for any that the file lacks. */
  device(id: string): RecordedDevice {
    if (!this.#devices.has(id)) this.#devices.set(id, recordedDevice(this.#settingsJson(), id));
    return this.#devices.get(id)!;
  }

  close(): void {
    for (const { part } of this.#parts) part.close();
  }

  #settingsJson(): string {
    const { settingsJson } = this.#parts[0]!.part.contents.header;
    if (settingsJson !== undefined) return settingsJson;
    const [message] = this.messages(-Infinity, (topic) => topic === '/settings');
    const content = message && contentOf(message);
    return isRecord(content) && typeof content['json'] === 'string' ? content['json'] : '{}';
  }
}

/** A message's content as the controller had it, or `undefined` if it is not JSON. */
export function contentOf({ channel, json }: Message, { inOrder = false } = {}): unknown {
  return restore(channel.schema, parseJson(json), inOrder);
}
