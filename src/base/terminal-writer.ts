import { constants, openSync, writeSync } from 'node:fs';
import { codeOf } from './errors.js';

const RETRY_MS = 20;
const MAX_UNSENT_BYTES = 512 * 1024;

/** Node's own stdout blocks when a terminal stops reading, and every timer stops with it. */
function openNonBlocking(fd: number): number {
  for (const path of [`/proc/self/fd/${fd}`, '/dev/tty']) {
    try {
      return openSync(path, constants.O_WRONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
    } catch {
      // Try the next way to open it.
    }
  }
  return fd;
}

/** Output to the terminal that never waits for it. Beyond 512 KiB unsent, text is dropped. */
export class TerminalWriter {
  readonly #fd: number;
  #unsent: Buffer = Buffer.alloc(0);
  #retry: NodeJS.Timeout | undefined;

  /** `fd` is 1 for standard output, or 2 for standard error. */
  constructor(fd = 1) {
    this.#fd = openNonBlocking(fd);
  }

  get writableLength(): number {
    return this.#unsent.length;
  }

  write(text: string): void {
    if (text === '' || this.#unsent.length > MAX_UNSENT_BYTES) return;
    this.#unsent =
      this.#unsent.length > 0 ? Buffer.concat([this.#unsent, Buffer.from(text)]) : Buffer.from(text);
    this.#flush();
  }

  #flush(): void {
    clearTimeout(this.#retry);
    try {
      this.#unsent = this.#unsent.subarray(writeSync(this.#fd, this.#unsent));
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') this.#unsent = Buffer.alloc(0);
    }
    if (this.#unsent.length > 0) this.#retry = setTimeout(() => this.#flush(), RETRY_MS);
  }
}
