import { MCAP_MAGIC } from '@mcap/core';
import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';

const WINDOW_BYTES = 16 * 1024;

/** An open MCAP file, read through one small window so that neighbouring records cost one read. */
export class Source {
  readonly size: number;
  readonly #fd: number;
  #buffer = Buffer.allocUnsafe(WINDOW_BYTES);
  #from = 0;
  #to = 0;

  constructor(readonly path: string) {
    // Opening a pipe would otherwise wait for ever.
    this.#fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    try {
      this.size = fstatSync(this.#fd).size;
      if (!this.read(0, MCAP_MAGIC.length).equals(Buffer.from(MCAP_MAGIC)))
        throw new Error('not an MCAP file; give a .mcap recording made by roverdeck');
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Fewer bytes where the file ends. The result is valid until the next read. */
  read(offset: number, length: number): Buffer {
    const end = Math.max(offset, Math.min(offset + length, this.size));
    if (offset < this.#from || end > this.#to) {
      const wanted = Math.max(end - offset, WINDOW_BYTES);
      if (wanted > this.#buffer.length) this.#buffer = Buffer.allocUnsafe(wanted);
      this.#from = offset;
      this.#to = offset + readSync(this.#fd, this.#buffer, 0, wanted, offset);
    }
    return this.#buffer.subarray(offset - this.#from, Math.min(end, this.#to) - this.#from);
  }

  close(): void {
    closeSync(this.#fd);
  }
}
