import { now } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import { encodeChange } from './protocol.js';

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
  #sent: [left: number, right: number] = [0, 0];
  /** Any byte keeps an Arduino Mega in its bootloader, so nothing is written while it restarts. */
  #settling = false;
  #timer: NodeJS.Timeout | undefined;

  /** `onSettled` is called `settleMs` after each opening, once the first stop has been written. */
  constructor(link: Link, settleMs: number, onSettled: () => void) {
    this.#link = link;
    const begin = (): void => {
      this.#settling = false;
      this.set(0, 0);
      onSettled();
    };
    link.on('open', () => {
      this.#settling = true;
      if (settleMs === 0) begin();
      else this.#timer = setTimeout(begin, settleMs);
    });
    link.on('down', () => {
      this.#settling = false;
      this.set(0, 0);
    });
  }

  get stopUnsent(): boolean {
    return this.#sent.some((speed) => speed !== 0) && this.left === 0 && this.right === 0;
  }

  /** Returns whether the link took the command. If not, the newest speeds are tried again shortly. */
  set(left: number, right: number): boolean {
    if (this.#settling) return false;
    const sent = this.#link.write(encodeChange(this.#sent, left, right));
    this.left = left;
    this.right = right;
    if (sent) [this.sentAt, this.#sent] = [now(), [left, right]];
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
