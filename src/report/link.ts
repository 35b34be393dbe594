import { round } from '../base/range.js';
import type { Status } from '../client/protocol/snapshot.js';
import { seconds } from './tallies.js';
import type { LinkQuality } from './types.js';

/** How well one device's link held, from its first contact on. */
export class LinkTally {
  live = false;
  #liveMs = 0;
  #lostMs = 0;
  #losses = 0;
  #lossMs = 0;
  #longestLossMs = 0;
  /** The controller's count, which does not start again with a new run. */
  #malformed: { first: number; last: number } | undefined;

  take({ link, malformed }: Status['devices'][number]): void {
    if (this.live && link !== 'live') {
      this.#losses++;
      this.#lossMs = 0;
    }
    this.live = link === 'live';
    this.#malformed = { first: this.#malformed?.first ?? malformed, last: malformed };
  }

  elapse(elapsedMs: number): void {
    if (this.live) this.#liveMs += elapsedMs;
    if (this.live || this.#losses === 0) return;
    this.#lostMs += elapsedMs;
    this.#lossMs += elapsedMs;
    this.#longestLossMs = Math.max(this.#longestLossMs, this.#lossMs);
  }

  get figures(): Omit<LinkQuality, 'roundTripMs'> {
    const { first = 0, last = 0 } = this.#malformed ?? {};
    const percent = round((100 * this.#liveMs) / (this.#liveMs + this.#lostMs), 1);
    return {
      // A link that was lost at all never rounds up to 100%.
      livePercent: this.#liveMs === 0 ? null : Math.min(percent, this.#losses > 0 ? 99.9 : 100),
      losses: this.#losses,
      longestLossS: seconds(this.#longestLossMs),
      malformed: last - first,
    };
  }
}
