/**
 * Which ping an answer belongs to. A terminal cannot echo a number, but it can answer two different
 * questions, so its pings have the tag 0 or 1. A controller echoes the time, so each has a tag of its own.
 */
export type PingTag = number;

/** Beyond this many, the times of unanswered pings are not kept. */
const KEPT_PINGS = 128;

interface Ping {
  readonly tag: PingTag;
  sentAtMs: number;
  /** How many pings this entry stands for. */
  copies: number;
}

/**
 * The pings that await an answer, oldest first. Pure.
 *
 * Answers come in order, so each is matched to the oldest ping with its tag, and only then are the pings
 * before that one known to be lost. An answer can therefore look older than it is, but never newer.
 */
export class Pings {
  readonly #waiting: Ping[] = [];

  /** `uniqueTags`: no two pings share a tag. */
  constructor(private readonly uniqueTags: boolean) {}

  get oldest(): Readonly<Ping> | undefined {
    return this.#waiting[0];
  }

  add(tag: PingTag, sentAtMs: number): void {
    const newest = this.#waiting.at(-1);
    const full = this.#waiting.length >= KEPT_PINGS;
    if (full && newest!.tag === tag) {
      newest!.copies++;
      newest!.sentAtMs = -Infinity;
      return;
    }
    // Forgetting a ping is safe only if its answer cannot be taken for that of another.
    if (full && this.uniqueTags) this.#waiting.shift();
    this.#waiting.push({ tag, sentAtMs, copies: 1 });
  }

  /** Gives the time at which the answered ping was sent, or undefined if none with this tag is waiting. */
  match(tag: PingTag): number | undefined {
    const index = this.#waiting.findIndex((ping) => ping.tag === tag);
    if (index < 0) return undefined;
    const ping = this.#waiting[index]!;
    this.#waiting.splice(0, --ping.copies > 0 ? index : index + 1);
    return ping.sentAtMs;
  }
}
