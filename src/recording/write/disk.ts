import { fileCause } from '../../base/errors.js';
import { now } from '../../base/time.js';
import { type Destination, MB, type OpenFile } from '../files.js';

const SYNC_EVERY_MS = 5000;
/** Recording resumes this far above the floor, so that it does not start and stop in turn. */
const RESUME_MARGIN_BYTES = 20 * MB;

/** The file operations of one run, in order and in the background. After a failure it skips them until `retry`. */
export class Disk {
  /** The files that hold some of the run. */
  readonly files: string[] = [];
  /** Why nothing can be written, in words. */
  failure: string | undefined;
  /** Whether the free space is under the floor. What is queued is still written, so that the file closes whole. */
  low = false;
  /** After a retry, the previous obstacle. It is still shown until a write succeeds. */
  doubt: string | undefined;
  unwrittenBytes = 0;
  busySince: number | undefined;
  /** Resolves once all that has been asked so far is done. */
  idle: Promise<void> = Promise.resolve();
  #file: OpenFile | undefined;
  #syncedAt = now();

  constructor(
    private readonly destination: Destination,
    private readonly floorBytes: number,
  ) {}

  /** The file being written, or else the last that holds anything. */
  get path(): string | null {
    return this.#file?.path ?? this.files.at(-1) ?? null;
  }

  /** Why recording cannot go on. */
  get obstacle(): string | undefined {
    return (
      this.failure ??
      (this.low ? `under ${this.floorBytes / MB} MB of disk is free; free some space` : undefined)
    );
  }

  open(part: number, runStartMs: number): void {
    this.#then(async () => {
      this.#file = await this.destination.create(part, runStartMs);
      this.low = (await this.destination.freeBytes()) < this.floorBytes;
      if (this.low) await this.#release();
    });
  }

  write(bytes: Uint8Array): void {
    this.unwrittenBytes += bytes.length;
    this.#then(async () => {
      const file = this.#file;
      if (!file) return;
      await file.append(bytes);
      this.doubt = undefined;
      if (this.files.at(-1) !== file.path) {
        this.files.push(file.path);
        await this.destination.noteLatest(file.path);
      }
      if (now() - this.#syncedAt < SYNC_EVERY_MS) return;
      // Synced regularly, because a robot can lose power without warning.
      await file.sync();
      this.#syncedAt = now();
      await this.#checkExists(file);
      this.low ||= (await this.destination.freeBytes()) < this.floorBytes;
    });
    this.idle = this.idle.then(() => void (this.unwrittenBytes -= bytes.length));
  }

  close(): void {
    this.#then(async () => {
      if (this.#file) await this.#checkExists(this.#file);
      await this.#release();
    });
  }

  /** Tries a new file, if there is room. */
  retry(runStartMs: number): void {
    const margin = this.low ? RESUME_MARGIN_BYTES : 0;
    this.#queue(async () => {
      const freeBytes = await this.destination.freeBytes();
      if (freeBytes < Math.max(MB, this.floorBytes + margin)) return;
      this.#file = await this.destination.create(this.files.length + 1, runStartMs);
      this.doubt = this.obstacle;
      this.failure = undefined;
      this.low = false;
    });
  }

  async #checkExists(file: OpenFile): Promise<void> {
    if (!(await file.exists())) throw new Error('its file was deleted');
  }

  /** Closes the current file, or deletes it if nothing was written to it. */
  async #release(): Promise<void> {
    const file = this.#file;
    this.#file = undefined;
    await (file?.path === this.files.at(-1) ? file?.close() : file?.discard());
  }

  #then(work: () => Promise<void>): void {
    this.#queue(() => (this.failure === undefined ? work() : Promise.resolve()));
  }

  #queue(work: () => Promise<void>): void {
    this.idle = this.idle.then(async () => {
      this.busySince = now();
      try {
        await work();
      } catch (error) {
        this.failure = fileCause(error);
        await this.#release().catch(() => {});
      }
      this.busySince = undefined;
    });
  }
}
