import { inRange } from '../../base/range.js';
import type { Message } from './messages.js';

/** Received messages, waiting to be popped. When it is full, the oldest is dropped. */
export class Inbox {
  readonly #messages: Message[] = [];
  readonly #waiting = new Set<(message: Message | undefined) => void>();

  constructor(readonly capacity: number) {}

  push(message: Message): void {
    const [first] = this.#waiting;
    if (first) first(message);
    else if (this.#messages.push(message) > this.capacity) this.#messages.shift();
  }

  pop(): Message | undefined {
    return this.#messages.shift();
  }

  wait(timeoutMs: number): Promise<Message | undefined> {
    inRange('timeout_ms', timeoutMs, 0, 2 ** 31 - 1);
    if (this.#messages.length > 0 || timeoutMs === 0) return Promise.resolve(this.pop());
    return new Promise((resolve) => {
      const finish = (message?: Message): void => {
        clearTimeout(timer);
        this.#waiting.delete(finish);
        resolve(message);
      };
      const timer = setTimeout(finish, timeoutMs);
      this.#waiting.add(finish);
    });
  }

  /** Ends every wait. */
  wake(): void {
    for (const finish of this.#waiting) finish(undefined);
  }
}
