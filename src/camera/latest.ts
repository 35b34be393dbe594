/** Decodes the newest frame of a feed when one is wanted, and no more often than the frame rate allows. */
import { messageOf } from '../base/errors.js';
import { sharedNow } from './clock.js';
import { pixelsOf } from './codec.js';
import type { Pixels } from './drawing/pixels.js';
import { Feed } from './feed.js';
import type { Shot, Source } from './sources/source.js';

/** Frames that have been passed on are kept until this many more have been, so that the one in sight can be saved. */
const KEPT_FRAMES = 8;

export interface Frame {
  readonly serial: number;
  readonly shot: Shot;
  readonly pixels: Pixels;
}

export class Latest {
  frame: Frame | undefined;
  readonly #feed: Feed;
  readonly #kept = new Map<number, Shot>();
  #tried: Shot | undefined;
  #undecodable = '';
  #dueAtMs = 0;

  constructor(
    source: Source,
    private readonly maxFps: number,
    changed: () => void,
  ) {
    // A source may report while the feed is still being made.
    this.#feed = new Feed(source, () => queueMicrotask(changed));
  }

  get trouble(): string {
    return this.#feed.trouble || this.#undecodable;
  }

  /** Moves `frame` on, if a newer one is there and due. Tells whether it did. */
  async advance(): Promise<boolean> {
    const [shot, nowMs, everyMs] = [this.#feed.newest, sharedNow(), 1000 / this.maxFps];
    if (!shot || shot === this.#tried || nowMs < this.#dueAtMs) return false;
    this.#tried = shot;
    // A late turn is made up for, so that the mean rate is the one that was asked for.
    this.#dueAtMs = Math.max(this.#dueAtMs, nowMs - everyMs) + everyMs;
    try {
      this.frame = { serial: (this.frame?.serial ?? 0) + 1, shot, pixels: await pixelsOf(shot) };
    } catch (error) {
      this.#undecodable = messageOf(error);
      return false;
    }
    this.#undecodable = '';
    this.#kept.set(this.frame.serial, shot).delete(this.frame.serial - KEPT_FRAMES);
    return true;
  }

  shotOf(serial: number): Shot {
    const shot = this.#kept.get(serial);
    if (!shot) throw new Error('that frame is gone; try again');
    return shot;
  }
}
