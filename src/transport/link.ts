import { EventEmitter } from 'node:events';
import { messageOf } from '../base/errors.js';
import { now } from '../base/time.js';
import { type Connection, type Dial, HURRIED_RETRY_MS } from './connection.js';

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 2000;
const BACKED_UP_POLL_MS = 5;
const BACKED_UP_LIMIT_MS = 300;

interface LinkEvents {
  open: [];
  /** The connection ended, or an attempt to open one failed. */
  down: [reason: string];
  data: [bytes: Uint8Array];
  sent: [bytes: Uint8Array];
}

/**
 * A connection that reopens itself with back-off. It has no queue: a write is taken whole or
 * refused, so the only bytes it ever holds are the tail of one write.
 */
export class Link extends EventEmitter<LinkEvents> {
  /** Whether a stop is waiting for this link, which then does not back off. */
  hurried: () => boolean = () => false;
  readonly #dial: Dial;
  #connection: Connection | undefined;
  #tail: Uint8Array | undefined;
  #refusingSince: number | undefined;
  #discarding = false;
  #retryMs = FIRST_RETRY_MS;
  #openedAt = 0;
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(dial: Dial) {
    super();
    this.#dial = dial;
  }

  get isOpen(): boolean {
    return this.#connection !== undefined;
  }

  /** A further link to the same place, not yet open. */
  another(): Link {
    return new Link(this.#dial);
  }

  /** Makes one attempt and resolves with the cause if it failed. Further attempts follow by themselves. */
  async open(): Promise<string | undefined> {
    let connection: Connection | undefined;
    const isCurrent = (): boolean => connection !== undefined && connection === this.#connection;
    try {
      connection = await this.#dial({
        data: (bytes) => isCurrent() && this.emit('data', bytes),
        closed: (reason) => isCurrent() && this.drop(reason),
        hurried: () => this.hurried(),
      });
    } catch (error) {
      if (!this.#closed) this.emit('down', messageOf(error));
      this.#retry();
      return messageOf(error);
    }
    if (this.#closed) return connection.abort().then(() => 'closed');
    this.#connection = connection;
    this.#openedAt = now();
    this.emit('open');
    return undefined;
  }

  /** Sends frames in one write, or returns false and sends none of them. */
  write(...frames: Uint8Array[]): boolean {
    if (!this.#connection || this.#discarding) return false;
    if (this.#tail || !this.#push(frames.length === 1 ? frames[0]! : Buffer.concat(frames))) return false;
    for (const frame of frames) this.emit('sent', frame);
    return true;
  }

  /** Empties the system's output buffer. Writes are refused until that is done. */
  async discardOutput(): Promise<void> {
    if (this.#discarding) return;
    this.#tail = this.#refusingSince = undefined;
    this.#discarding = true;
    await this.#connection?.discard();
    this.#discarding = false;
  }

  /** Gives up the connection with whatever it still holds, and opens a new one. */
  drop(reason: string): void {
    const connection = this.#release();
    if (!connection) return;
    const lasted = now() - this.#openedAt > LONGEST_RETRY_MS;
    if (lasted) this.#retryMs = FIRST_RETRY_MS;
    void connection
      .abort()
      .then(() => (lasted && this.hurried() && !this.#closed ? this.#openIn(0) : this.#retry()));
    this.emit('down', reason);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#release()?.end();
  }

  #release(): Connection | undefined {
    const connection = this.#connection;
    this.#connection = this.#tail = this.#refusingSince = undefined;
    clearTimeout(this.#timer);
    return connection;
  }

  #push(bytes: Uint8Array): boolean {
    const taken = this.#connection?.write(bytes) ?? 0;
    this.#refusingSince = taken === bytes.length ? undefined : (this.#refusingSince ?? now());
    if (taken > 0) this.#tail = taken < bytes.length ? bytes.subarray(taken) : undefined;
    if (this.#tail) {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#tail && this.#push(this.#tail), BACKED_UP_POLL_MS);
    }
    if (now() - (this.#refusingSince ?? Infinity) >= BACKED_UP_LIMIT_MS) {
      queueMicrotask(() => this.drop('the link takes no more data; check the cable and flow control'));
    }
    return taken > 0;
  }

  #retry(): void {
    if (this.#closed) return;
    this.#openIn(this.#retryMs);
    this.#retryMs = Math.min(LONGEST_RETRY_MS, this.#retryMs * 2);
  }

  /** It waits in steps, since a stop may become owed meanwhile. */
  #openIn(waitMs: number): void {
    const stepMs = Math.min(waitMs, HURRIED_RETRY_MS);
    this.#timer = setTimeout(() => {
      if (stepMs === waitMs || this.hurried()) void this.open();
      else this.#openIn(waitMs - stepMs);
    }, stepMs);
  }
}
