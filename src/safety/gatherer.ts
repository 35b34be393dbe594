import type { Key } from './keyboard.js';

/** Keys that arrive within this time count as one batch. */
const TOGETHER_MS = 8;

export interface Arrival {
  readonly input: Key | { readonly type: 'focus' | 'blur' | 'paste' };
  readonly doubt: 'late' | 'slow' | 'outage' | 'ignored' | undefined;
}

export interface Gathered extends Arrival {
  /** How many keys its batch has, and how many of them are this key. */
  readonly keys: number;
  readonly copies: number;
}

/** The key that has gone down, if one has. */
const idOf = (input: Arrival['input']): string | undefined =>
  input.type === 'key' && input.phase !== 'release' ? input.id : undefined;

/** Delays a key by a few ms to see whether others come with it, as from a wheel or a backlog. Keeps order. Pure. */
export class Gatherer {
  dueAtMs = Infinity;
  #waiting: Arrival[] = [];
  #lastAtMs = -Infinity;
  /** The keys of the last batch, while more may still belong to it. */
  #tail: string[] = [];

  add(arrival: Arrival, nowMs: number, holdBack: boolean): void {
    if (this.#waiting.length === 0) {
      this.dueAtMs = nowMs + (holdBack ? TOGETHER_MS : 0);
      if (nowMs - this.#lastAtMs >= TOGETHER_MS) this.#tail = [];
    }
    this.#waiting.push(arrival);
    if (idOf(arrival.input) !== undefined) this.#lastAtMs = nowMs;
  }

  take(nowMs: number): Gathered[] {
    if (nowMs < this.dueAtMs) return [];
    const batch = this.#waiting.splice(0);
    const ids = this.#tail.concat(batch.map(({ input }) => idOf(input)).filter((id) => id !== undefined));
    const copies = new Map<string | undefined, number>();
    for (const id of ids) copies.set(id, (copies.get(id) ?? 0) + 1);
    this.#tail = ids.slice(-3);
    this.dueAtMs = Infinity;
    return batch.map(({ input, doubt }) => ({
      input,
      doubt,
      keys: ids.length,
      copies: copies.get(idOf(input)) ?? 0,
    }));
  }
}
