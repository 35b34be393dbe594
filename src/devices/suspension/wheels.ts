import { now } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import { encodeSides } from './protocol.js';

const REFRESH_MS = 250;
const REFUSED_RETRY_MS = 5;

/** Keeps the board at the wanted speeds by repeating them. A new connection starts from a stop. */
export class Wheels {
  left = 0;
  right = 0;
  sentAt: number | undefined;
  /** Repeats after this time are stops, so that a process waking from a freeze replays nothing. */
  validUntil = Infinity;
  readonly #link: Link;
  #sentMotion = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(link: Link) {
    this.#link = link;
    link.on('open', () => this.set(0, 0));
    link.on('down', () => this.set(0, 0));
  }

  get stopUnsent(): boolean {
    return this.#sentMotion && this.left === 0 && this.right === 0;
  }

  /** Returns whether the link took the command. If not, the newest speeds are tried again shortly. */
  set(left: number, right: number): boolean {
    const sent = this.#link.write(encodeSides(left, right));
    this.left = left;
    this.right = right;
    if (sent) {
      this.sentAt = now();
      this.#sentMotion = left !== 0 || right !== 0;
    }
    clearTimeout(this.#timer);
    if (this.#link.isOpen) {
      this.#timer = setTimeout(() => this.#repeat(), sent ? REFRESH_MS : REFUSED_RETRY_MS);
    }
    return sent;
  }

  dispose(): void {
    clearTimeout(this.#timer);
  }

  #repeat(): void {
    if (now() < this.validUntil) this.set(this.left, this.right);
    else this.set(0, 0);
  }
}
