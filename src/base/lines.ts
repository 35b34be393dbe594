/** Cuts a byte stream into lines at LF, holding at most `maxBytes` of an unfinished one. */
export class LineSplitter {
  #held: Buffer[] = [];
  #heldBytes = 0;

  constructor(readonly maxBytes: number) {}

  /** Finished lines, with their line ends. A line over the limit gives one `null` and is skipped. */
  push(chunk: Uint8Array): (Buffer | null)[] {
    const lines: (Buffer | null)[] = [];
    for (let start = 0; start < chunk.length;) {
      const end = chunk.indexOf(0x0a, start) + 1 || chunk.length;
      const fitted = this.#heldBytes <= this.maxBytes;
      this.#heldBytes += end - start;
      const fits = this.#heldBytes <= this.maxBytes;
      if (fits) this.#held.push(Buffer.from(chunk.subarray(start, end)));
      else if (fitted) lines.push(null);
      if (chunk[end - 1] === 0x0a) {
        if (fits) lines.push(this.#held.length === 1 ? this.#held[0]! : Buffer.concat(this.#held));
        this.#held = [];
        this.#heldBytes = 0;
      }
      start = end;
    }
    return lines;
  }
}
