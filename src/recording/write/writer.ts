import { messageOf } from '../../base/errors.js';
import { now, within, yieldTurn } from '../../base/time.js';
import type { Destination } from '../files.js';
import { Disk } from './disk.js';
import type { Encoder } from './encoder.js';
import type { Encoding } from './prepare.js';
import type { Happening, Transcriber } from './transcriber.js';

const FLUSH_EVERY_MS = 500;
/** Encoding yields to the event loop after this long. Chunks are small enough to compress in about as long. */
const SLICE_MS = 0.5;
const MAX_CHUNK_BYTES = 128 * 1024;
/** A flood is encoded as soon as this much has gathered, and dropped beyond the limit. */
const FLUSH_AT_BYTES = 1_000_000;
const MAX_PENDING_BYTES = 8_000_000;
/** The estimated size of one pending event, besides any bytes from a link. */
const HAPPENING_BYTES = 100;
/** Chunks are dropped while this much waits for the disk. */
const MAX_UNWRITTEN_BYTES = 4_000_000;
const SLOW_AFTER_MS = 2000;
const RETRY_EVERY_MS = 5000;
/** A file's index is held in memory until it closes, so a quiet file is also rotated by age. */
const MAX_FILE_MS = 2 * 3600_000;
/** A larger difference from the monotonic clock means that the wall clock has been set. */
const CLOCK_STEP_MS = 2000;
const CLOSE_TIMEOUT_MS = 2000;
const TOO_SLOW = 'the disk was too slow';

export interface WriterOptions {
  readonly destination: Destination;
  readonly settingsJson: string;
  readonly name?: string | undefined;
  readonly maxFileBytes: number;
  readonly floorBytes: number;
  prepare(): Promise<Encoding>;
}

/** Gathers what happens, encodes it twice a second and splits it into files. It never makes its caller wait. */
export class Writer {
  readonly disk: Disk;
  /** Why some of the run is missing: the first cause, if there were several. */
  gap: string | undefined;
  readonly #options: WriterOptions;
  readonly #timer = setInterval(() => this.#flush(), FLUSH_EVERY_MS);
  readonly #startedAt = now();
  readonly #run = Math.random().toString(36).slice(2);
  /** Within a file, times follow the monotonic clock from here, so that nothing can reorder them. */
  #epochMs = Date.now() - now();
  #pending: Happening[] = [];
  #pendingBytes = 0;
  #flushing: Promise<void> | undefined;
  #encoding: (Encoding & { readonly transcriber: Transcriber }) | undefined;
  #encoder: Encoder | undefined;
  /** The number of the current file, or 0 while recording is stopped. It is then counted again from the files kept. */
  #part = 1;
  /** When the current file began, or a new one was last tried. */
  #partAt = now();
  #dropped = false;
  #fault: string | undefined;

  constructor(options: WriterOptions) {
    this.#options = options;
    this.disk = new Disk(options.destination, options.floorBytes);
    this.disk.open(1, this.#runStartMs);
  }

  /** Why nothing is being recorded now. */
  get obstacle(): string | undefined {
    return this.#fault ?? this.disk.obstacle ?? this.disk.doubt;
  }

  /** The cause comes first, since a path can fill the line. */
  get warning(): string | null {
    if (this.obstacle) return `recording stopped: ${this.obstacle} (${this.#options.destination.place})`;
    if (now() - (this.disk.busySince ?? Infinity) > SLOW_AFTER_MS)
      return 'the disk is too slow for the recording';
    return this.#dropped ? `${TOO_SLOW}, so the recording has a gap` : null;
  }

  add(happening: Happening): void {
    if (this.#pendingBytes > MAX_PENDING_BYTES) return void (this.gap ??= 'the data came too fast');
    this.#pending.push(happening);
    const before = this.#pendingBytes;
    this.#pendingBytes += HAPPENING_BYTES + (happening.type === 'bytes' ? happening.bytes.length : 0);
    if (before <= FLUSH_AT_BYTES && this.#pendingBytes > FLUSH_AT_BYTES) setImmediate(() => this.#flush());
  }

  /** Gives up a writer that has been given nothing. If its first file is made after all, that is deleted. */
  abandon(): void {
    clearInterval(this.#timer);
    this.disk.close();
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    const finish = async (): Promise<true> => {
      await this.#flushing;
      this.#flush();
      await this.#flushing;
      this.#endFile();
      await this.disk.idle;
      return true;
    };
    if (!(await within(CLOSE_TIMEOUT_MS, finish()))) this.gap ??= TOO_SLOW;
    this.gap ??= this.#fault ?? this.disk.failure;
  }

  get #runStartMs(): number {
    return Math.round(this.#epochMs + this.#startedAt);
  }

  #flush(): void {
    if (this.#fault) return;
    // A fault in here must not reach the controller, which would end.
    this.#flushing ??= this.#encode()
      .catch((error: unknown) => void (this.#fault = messageOf(error)))
      .finally(() => (this.#flushing = undefined));
  }

  async #encode(): Promise<void> {
    if (!this.#encoding) {
      const encoding = await this.#options.prepare();
      this.#encoding = { ...encoding, transcriber: encoding.newTranscriber() };
    }
    const { transcriber } = this.#encoding;
    const batch = this.#pending;
    [this.#pending, this.#pendingBytes] = [[], 0];
    this.#followClock();
    this.#followDisk();
    let sliceAt = now();
    for (const happening of batch) {
      if (!this.#encoder && !this.disk.obstacle) this.#startFile(happening.atMs);
      transcriber.take(happening);
      if ((this.#encoder?.pendingBytes ?? 0) > MAX_CHUNK_BYTES) await this.#endChunk();
      else if (now() - sliceAt > SLICE_MS) await yieldTurn();
      else continue;
      sliceAt = now();
    }
    await this.#endChunk();
  }

  /** Starts a new file when the wall clock is set, since viewers cannot show a jump in time within one. */
  #followClock(): void {
    const epochMs = Date.now() - now();
    if (Math.abs(epochMs - this.#epochMs) < CLOCK_STEP_MS) return;
    this.#epochMs = epochMs;
    if (!this.disk.obstacle) this.#rotate();
  }

  #followDisk(): void {
    if (!this.disk.obstacle) return;
    this.gap ??= this.disk.obstacle;
    if (this.#part > 0) this.#endFile();
    this.#part = 0;
    if (now() - this.#partAt < RETRY_EVERY_MS || this.disk.busySince !== undefined) return;
    this.#partAt = now();
    this.disk.retry(this.#runStartMs);
  }

  #startFile(atMs: number): void {
    const { settingsJson, name } = this.#options;
    const encoding = this.#encoding!;
    this.#part ||= this.disk.files.length + 1;
    this.#partAt = now();
    const header = { run: this.#run, part: this.#part, runStartMs: this.#runStartMs, settingsJson, name };
    this.#encoder = encoding.newFile(header);
    encoding.transcriber.direct(this.#encoder, this.#epochMs);
    encoding.transcriber.take({ type: 'message', topic: '/settings', value: { json: settingsJson }, atMs });
  }

  async #endChunk(): Promise<void> {
    await yieldTurn();
    const encoder = this.#encoder;
    if (!encoder) return;
    if (this.disk.unwrittenBytes > MAX_UNWRITTEN_BYTES) {
      this.#dropped = true;
      this.gap ??= TOO_SLOW;
      return encoder.dropChunk();
    }
    this.disk.write(encoder.takeChunk());
    const hasRoom = encoder.closedSize + 2 * MAX_CHUNK_BYTES < this.#options.maxFileBytes;
    if (!hasRoom || now() - this.#partAt >= MAX_FILE_MS) this.#rotate();
    await yieldTurn();
  }

  #rotate(): void {
    this.#part = this.#encoder ? this.#part + 1 : this.#part || this.disk.files.length + 1;
    this.#endFile();
    this.disk.open(this.#part, this.#runStartMs);
  }

  #endFile(): void {
    if (this.#encoder) this.disk.write(this.#encoder.end());
    this.#encoder = undefined;
    this.#encoding?.transcriber.direct(undefined, this.#epochMs);
    this.disk.close();
  }
}
