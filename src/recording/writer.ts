import { fileProblem } from '../base/errors.js';
import { now, within } from '../base/time.js';
import type { Channel } from './channels.js';
import { Encoder } from './encoder.js';
import type { Destination } from './files.js';

const CHUNK_EVERY_MS = 500;
const MAX_CHUNK_BYTES = 256 * 1024;
/** Chunks are dropped while this much waits for the disk. */
const MAX_UNWRITTEN_BYTES = 4_000_000;
const SLOW_AFTER_MS = 2000;
const SYNC_EVERY_MS = 5000;
/** A file's index is held in memory until it closes, so a quiet file is also rotated by age. */
const MAX_FILE_MS = 2 * 3600_000;
const CLOSE_TIMEOUT_MS = 2000;

export interface WriterOptions {
  readonly destination: Destination;
  readonly channels: readonly Channel[];
  readonly settingsJson: string;
  readonly maxFileBytes: number;
}

/** Puts messages on disk without ever making its caller wait. */
export class Writer {
  /** The latest file, and how many there are. */
  file: string | null = null;
  parts = 0;
  failure: string | undefined;
  /** Resolves once the first file has been created or has failed. */
  readonly opened: Promise<void>;
  readonly #options: WriterOptions;
  /** Times follow the monotonic clock from the wall time at start, so a clock jump cannot reorder them. */
  readonly #epochNs = BigInt(Date.now()) * 1_000_000n - BigInt(Math.round(now() * 1e6));
  readonly #timer = setInterval(() => this.#flush(), CHUNK_EVERY_MS);
  #encoder!: Encoder;
  #handle: Awaited<ReturnType<Destination['create']>>['handle'] | undefined;
  #queue: Promise<void> = Promise.resolve();
  #unwrittenBytes = 0;
  #busySince: number | undefined;
  #startedAt = 0;
  #syncedAt = now();
  #dropped = false;

  constructor(options: WriterOptions) {
    this.#options = options;
    this.#startFile();
    this.opened = this.#queue;
  }

  get warning(): string | null {
    if (this.failure) return `recording stopped: ${this.failure}`;
    if (now() - (this.#busySince ?? Infinity) > SLOW_AFTER_MS)
      return 'the disk is too slow for the recording';
    return this.#dropped ? 'the disk was too slow, so the recording has a gap' : null;
  }

  add(topic: string, json: string): void {
    if (this.failure) return;
    this.#encoder.add(topic, json, this.#epochNs + BigInt(Math.round(now() * 1e6)));
    if (this.#encoder.pendingBytes > MAX_CHUNK_BYTES) this.#flush();
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#endFile();
    const finished = await within(
      CLOSE_TIMEOUT_MS,
      this.#queue.then(() => true),
    );
    if (!finished) this.failure ??= 'the disk is too slow, so the file has no index';
  }

  #flush(): void {
    if (this.failure) return;
    if (this.#unwrittenBytes > MAX_UNWRITTEN_BYTES) {
      this.#dropped = true;
      return this.#encoder.dropChunk();
    }
    this.#write(this.#encoder.takeChunk());
    const hasRoom = this.#encoder.closedSize + 1.5 * MAX_CHUNK_BYTES < this.#options.maxFileBytes;
    if (hasRoom && now() - this.#startedAt < MAX_FILE_MS) return;
    this.#endFile();
    this.#startFile();
  }

  #startFile(): void {
    const { destination, channels, settingsJson } = this.#options;
    const part = ++this.parts;
    this.#startedAt = now();
    this.#encoder = new Encoder(channels);
    this.#then(async () => {
      ({ path: this.file, handle: this.#handle } = await destination.create(part));
    });
    this.#write(this.#encoder.start(settingsJson));
    this.add('/settings', JSON.stringify({ json: settingsJson }));
    this.#write(this.#encoder.takeChunk());
  }

  #endFile(): void {
    this.#write(this.#encoder.takeChunk());
    this.#write(this.#encoder.end());
    this.#then(() => this.#handle!.close());
  }

  #write(bytes: Uint8Array): void {
    this.#unwrittenBytes += bytes.length;
    this.#then(async () => {
      await this.#handle!.appendFile(bytes);
      this.#unwrittenBytes -= bytes.length;
      if (now() - this.#syncedAt < SYNC_EVERY_MS) return;
      // Robots lose power without warning.
      await this.#handle!.datasync();
      this.#syncedAt = now();
    });
  }

  #then(work: () => Promise<void>): void {
    this.#queue = this.#queue.then(async () => {
      this.#busySince = now();
      try {
        if (!this.failure) await work();
      } catch (error) {
        this.failure = fileProblem(this.file ?? this.#options.destination.first, error);
      }
      this.#busySince = undefined;
    });
  }
}
