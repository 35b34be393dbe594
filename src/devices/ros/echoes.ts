/** Matches what is heard on the command topic to what we published there. Pure: time is a parameter. */
import { isSame, isStill, type Velocity } from './messages.js';

/** Zeros go on for as long as nothing comes back, so only this many are kept. */
const MAX_UNHEARD = 200;
/** For this long, a message that comes late or twice is still known as ours. */
const RECENT_MS = 5000;

export interface Publication {
  readonly velocity: Velocity;
  /** Grows with each publication. */
  readonly number: number;
  readonly atMs: number;
  /**
   * For a zero, the ping that was sent just ahead of it. All zeros look alike, so one that is heard before
   * that ping's answer is an older one of ours, or somebody else's.
   */
  readonly ping: number;
}

export class Echoes {
  #unheard: Publication[] = [];
  #recent: Publication[] = [];

  /** When the oldest motion that the bridge may still hold was sent. */
  get oldestMotionAtMs(): number {
    return this.#unheard.find(({ velocity }) => !isStill(velocity))?.atMs ?? Infinity;
  }

  add(publication: Publication): void {
    if (this.#unheard.length < MAX_UNHEARD) this.#unheard.push(publication);
    this.#recent = [...this.#recent.filter(({ atMs }) => publication.atMs - atMs < RECENT_MS), publication];
  }

  /**
   * Gives the earliest publication that this can be the echo of. The bridge works in order, so those before
   * it were lost. With `afterGap`, nothing could be heard until now, so a zero is the latest that it can be.
   */
  match(velocity: Velocity, answeredPing: number, afterGap: boolean): Publication | undefined {
    const fits = (sent: Publication | undefined): boolean =>
      sent !== undefined && isSame(sent.velocity, velocity) && sent.ping <= answeredPing;
    let index = this.#unheard.findIndex(fits);
    while (index >= 0 && afterGap && isStill(velocity) && fits(this.#unheard[index + 1])) index++;
    return this.#unheard.splice(0, index + 1).at(-1);
  }

  wasSent(velocity: Velocity, nowMs: number): boolean {
    return this.#recent.some((sent) => nowMs - sent.atMs < RECENT_MS && isSame(sent.velocity, velocity));
  }

  /** What the connection still held has gone with it. */
  reset(): void {
    this.#unheard = [];
  }
}
