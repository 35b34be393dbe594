import { now } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import type { Profile } from './profile.js';

/** Frames that belong together, and what to do once the link has taken the last of them. */
export interface Parcel {
  readonly frames: readonly Buffer[];
  readonly written?: () => void;
}

/** How long bytes take on a serial line, at ten bits each. */
export function wireMs(frames: readonly Buffer[], baud: number): number {
  return (frames.reduce((total, { length }) => total + length, 0) * 10_000) / baud;
}

/** Writes one batch of frames: at once, or for a board that needs silence before each, one by one. */
export class Outbox {
  #waiting: { frame: Buffer; written: (() => void) | undefined }[] = [];
  #quietAtMs = -Infinity;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly link: Link,
    private readonly profile: Profile,
  ) {}

  /** Whether a new batch would have to wait. */
  get busy(): boolean {
    return this.#waiting.length > 0 || now() < this.#quietAtMs;
  }

  /** Replaces whatever is still waiting. Once the link refuses a frame, the rest is dropped. */
  send(parcels: readonly Parcel[]): void {
    this.clear();
    this.#waiting = parcels.flatMap(({ frames, written }) =>
      frames.map((frame, index) => ({ frame, written: index === frames.length - 1 ? written : undefined })),
    );
    this.#write();
  }

  clear(): void {
    this.#waiting = [];
    clearTimeout(this.#timer);
  }

  #write(): void {
    const { gap_ms: gapMs = 0, baud } = this.profile;
    if (now() >= this.#quietAtMs) {
      const batch = this.#waiting.splice(0, gapMs > 0 ? 1 : Infinity);
      const frames = batch.map(({ frame }) => frame);
      if (!this.link.write(...frames)) return this.clear();
      if (gapMs > 0) this.#quietAtMs = now() + wireMs(frames, baud) + gapMs;
      for (const { written } of batch) written?.();
    }
    if (this.#waiting.length > 0)
      this.#timer = setTimeout(() => this.#write(), Math.ceil(this.#quietAtMs - now()));
  }
}
