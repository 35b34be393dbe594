import { Opcode } from '@mcap/core';
import { INDEX_ENTRY, INDEX_HEAD, MESSAGE_HEAD, RECORD_HEAD } from '../format/sizes.js';

const WORD = 2 ** 32;

/** Microseconds fit a double and nanoseconds do not, so each half is scaled on its own. */
function setTime(view: DataView, at: number, timeUs: number): void {
  const low = (timeUs % WORD) * 1000;
  view.setUint32(at, low % WORD, true);
  view.setUint32(at + 4, Math.floor(timeUs / WORD) * 1000 + Math.floor(low / WORD), true);
}

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/**
 * The messages of the chunk being filled, and their indexes. The library's builder makes several
 * BigInts and a buffer for each message, of which there are hundreds a second.
 */
export class Chunk {
  length = 0;
  startUs = 0;
  endUs = 0;
  /** By channel: the time and then the offset of each message. */
  readonly entries = new Map<number, number[]>();
  #bytes = Buffer.alloc(0);
  #view = viewOf(this.#bytes);

  get records(): Buffer {
    return this.#bytes.subarray(0, this.length);
  }

  add(channelId: number, json: string, timeUs: number): void {
    const at = this.length;
    this.#reserve(at + MESSAGE_HEAD + json.length * 3);
    const view = this.#view;
    this.length += MESSAGE_HEAD + this.#bytes.write(json, at + MESSAGE_HEAD);
    view.setUint8(at, Opcode.MESSAGE);
    view.setUint32(at + 1, this.length - at - RECORD_HEAD, true);
    view.setUint32(at + 5, 0);
    view.setUint16(at + 9, channelId, true);
    view.setUint32(at + 11, 0);
    setTime(view, at + 15, timeUs);
    setTime(view, at + 23, timeUs);
    if (at === 0) this.startUs = timeUs;
    this.endUs = timeUs;
    const entries = this.entries.get(channelId);
    if (entries) entries.push(timeUs, at);
    else this.entries.set(channelId, [timeUs, at]);
  }

  /** A message index record for each channel, and where each starts. */
  indexes(): { bytes: Buffer; offsets: Map<number, number> } {
    let size = 0;
    for (const { length } of this.entries.values()) size += INDEX_HEAD + (length / 2) * INDEX_ENTRY;
    const bytes = Buffer.alloc(size);
    const view = viewOf(bytes);
    const offsets = new Map<number, number>();
    let at = 0;
    for (const [channelId, entries] of this.entries) {
      const entryBytes = (entries.length / 2) * INDEX_ENTRY;
      offsets.set(channelId, at);
      view.setUint8(at, Opcode.MESSAGE_INDEX);
      view.setUint32(at + 1, INDEX_HEAD - RECORD_HEAD + entryBytes, true);
      view.setUint16(at + 9, channelId, true);
      view.setUint32(at + 11, entryBytes, true);
      at += INDEX_HEAD;
      for (let index = 0; index < entries.length; index += 2, at += INDEX_ENTRY) {
        setTime(view, at, entries[index]!);
        view.setUint32(at + 8, entries[index + 1]!, true);
      }
    }
    return { bytes, offsets };
  }

  reset(): void {
    this.length = 0;
    this.entries.clear();
  }

  #reserve(size: number): void {
    if (size <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(size * 2);
    this.#bytes.copy(larger, 0, 0, this.length);
    this.#bytes = larger;
    this.#view = viewOf(larger);
  }
}
