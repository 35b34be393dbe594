import type { Gathered } from './gatherer.js';

/** A backlog can arrive in several packets. Keys this soon after one may be more of it. */
const BACKLOG_MS = 150;
/** On a slow link mosh sends what was typed only this often, so a held key arrives in bunches. */
const BUNCH_EVERY_MS = 250;
/** How much later than usual the next bunch may be. */
export const BUNCH_JITTER_MS = 100;
/** A keyboard repeats no more often than this between two bunches. */
const MOST_REPEATS = 12;

/** On a link that cannot be measured, tells keys that were held up from a key that is held down. Pure. */
export class Backlog {
  #untilMs = -Infinity;
  /** A key whose press came in a bunch with its first repeats. */
  #pressed: { readonly id: string; readonly atMs: number; lastAtMs: number } | undefined;

  /** Old input is arriving now. */
  note(nowMs: number): void {
    this.#untilMs = nowMs + BACKLOG_MS;
  }

  isArriving(nowMs: number): boolean {
    return nowMs < this.#untilMs;
  }

  /** Motion was ended, so an earlier press may start nothing. */
  forgetPress(): void {
    this.#pressed = undefined;
  }

  /**
   * Call it for each key that goes down or repeats. Returns true once a press that came in a small bunch
   * has been followed by another such bunch. A backlog comes all at once, so that key is still held.
   */
  confirmsPress(id: string, { keys, copies }: Gathered, isPress: boolean, nowMs: number): boolean {
    const onlyRepeats = keys > 1 && keys === copies && keys <= MOST_REPEATS;
    const pressed = this.#pressed;
    const follows = pressed?.id === id && nowMs - pressed.lastAtMs <= BUNCH_EVERY_MS + BUNCH_JITTER_MS;
    if (!onlyRepeats || !follows) {
      this.#pressed = onlyRepeats && isPress ? { id, atMs: nowMs, lastAtMs: nowMs } : undefined;
      return false;
    }
    pressed.lastAtMs = nowMs;
    if (nowMs - pressed.atMs < BACKLOG_MS) return false;
    this.#pressed = undefined;
    return true;
  }
}
