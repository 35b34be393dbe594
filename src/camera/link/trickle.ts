/** Writes one frame at a time to a link, in the slices that a `Pacer` allows, around the link's pings. */
import { now } from '../../base/time.js';
import { BEAT_MS } from '../../safety/hand.js';
import { Pacer } from './pacer.js';

/** A frame that has this many budgets left to write was made for a faster link, and is given up. */
const MOST_BUDGETS = 3;

export interface Outlet {
  /** Whether it can take a slice now. It may drop the frame. */
  ready(): boolean;
  write(text: string): void;
  /** The frame has been written, or with false given up. */
  finished(whole: boolean): void;
}

export class Trickle {
  readonly pacer: Pacer;
  /** The rest of the frame, with its next piece last. */
  #pieces: string[] = [];
  #leftBytes = 0;
  /** It is taken off the next slice: what the last went over its size, and what others have written. */
  #debtBytes = 0;
  #probed = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    maxRate: number,
    private readonly outlet: Outlet,
  ) {
    this.pacer = new Pacer(maxRate);
  }

  get busy(): boolean {
    return this.#pieces.length > 0;
  }

  /** Takes the place of whatever is still to be written. */
  load(pieces: readonly string[]): void {
    this.#pieces = pieces.toReversed();
    this.#leftBytes = pieces.reduce((sum, piece) => sum + Buffer.byteLength(piece), 0);
  }

  /** Something else has been written to the link. The picture leaves out up to two slices for it. */
  giveWay(bytes: number): void {
    this.#debtBytes = Math.max(this.#debtBytes, Math.min(this.#debtBytes + bytes, 2 * this.pacer.sliceBytes));
  }

  /** Call every BEAT_MS. `ping` sends a ping and gives its time, and is left out on a link that has none. */
  beat(ping?: () => number): void {
    clearTimeout(this.#timer);
    // The pings between show the usual round trip.
    const probes = (this.#probed = !this.#probed && this.#leftBytes >= this.pacer.sliceBytes / 2);
    const bytesAhead = probes ? this.#slice() : 0;
    if (ping) this.pacer.pinged(ping(), bytesAhead);
    if (!probes) this.#slice();
    this.#later(Math.floor(BEAT_MS / this.pacer.sliceEveryMs + 0.01) - 1);
  }

  #later(slices: number): void {
    if (slices < 1) return;
    this.#timer = setTimeout(() => {
      this.#slice();
      this.#later(slices - 1);
    }, this.pacer.sliceEveryMs);
  }

  #slice(): number {
    const { pacer, outlet } = this;
    const allowed = pacer.sliceBytes - this.#debtBytes;
    let [text, bytes] = ['', 0];
    const clear = this.busy && pacer.isClear(now()) && outlet.ready();
    while (clear && this.busy && bytes < allowed) {
      const piece = this.#pieces.pop()!;
      text += piece;
      bytes += Buffer.byteLength(piece);
    }
    this.#debtBytes = Math.max(0, bytes - allowed);
    if (bytes === 0) return 0;
    outlet.write(text);
    this.#leftBytes -= bytes;
    if (!this.busy) outlet.finished(true);
    else if (this.#leftBytes > MOST_BUDGETS * Math.max(pacer.frameBytes, 2000)) {
      this.load([]);
      outlet.finished(false);
    }
    return bytes;
  }
}
