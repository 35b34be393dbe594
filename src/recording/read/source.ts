import { MCAP_MAGIC } from '@mcap/core';
import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';

const WINDOW_BYTES = 16 * 1024;
const MAGIC = Buffer.from(MCAP_MAGIC);

export const CUT_EARLY = 'it is cut short before its first message; if it is a copy, copy it again';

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
      const stats = fstatSync(this.#fd);
      this.size = stats.size;
      if (stats.isFile() && this.size === 0)
        throw new Error('it is empty (0 bytes); the run, or the copy, ended before anything was written');
      this.#checkMagic();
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

  /** An MCAP file starts and ends with the same eight bytes. */
  #checkMagic(): void {
    const start = this.read(0, MAGIC.length);
    if (start.equals(MAGIC)) return;
    if (this.size > 0 && start.equals(MAGIC.subarray(0, this.size))) throw new Error(CUT_EARLY);
    if (this.read(Math.max(0, this.size - MAGIC.length), MAGIC.length).equals(MAGIC))
      throw new Error('its start is missing or damaged; copy it again from where it was recorded');
    throw new Error('not an MCAP file; give a .mcap recording made by roverdeck');
  }
}
