/**
 * Cuts the body of an MJPEG stream into frames. Pure.
 *
 * Cameras get their boundaries and lengths wrong in many ways, so neither is used. A frame runs from JPEG's
 * start marker to its end marker, and the text before it is read as its headers.
 */
import { MARKER, MAX_FRAME_BYTES, NOT_JPEG, TOO_MANY_BYTES } from '../jpeg.js';

/** Some USB cameras pad each frame, so this much may lie between two. */
export const MAX_GAP_BYTES = 1024 * 1024;
const KEPT_HEADER_BYTES = 2048;
const START = Buffer.of(MARKER.prefix, MARKER.start, MARKER.prefix);

export interface Part {
  /** Null for a frame that broke off. */
  readonly jpeg: Buffer | null;
  /** By their names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  /** When its first bytes came. */
  readonly atMs: number;
}

function headersIn(text: Buffer): Part['headers'] {
  const lines = text.toString('latin1').matchAll(/^([\w-]{1,40}):[ \t]*(\S*)/gm);
  return Object.fromEntries([...lines].map(([, name, value]) => [name!.toLowerCase(), value!]));
}

/** Within a picture's data FF is followed by 00, or by a restart marker. Neither has a length. */
const standsAlone = (code: number): boolean => code <= 1 || (code >= 0xd0 && code <= 0xd7);

export class MjpegParser {
  #store = Buffer.alloc(64 * 1024);
  /** What is not yet used. It lies within the store. */
  #held = this.#store.subarray(0, 0);
  #gapBytes = 0;
  /** The frame that `#held` begins with, and where in it the search for markers goes on. */
  #frame: { readonly headers: Part['headers']; readonly atMs: number; next: number } | undefined;

  get inFrame(): boolean {
    return this.#frame !== undefined;
  }

  /** Throws, in the operator's words, if the stream passes a limit. It cannot be read on after that. */
  push(chunk: Buffer, nowMs: number): Part[] {
    this.#append(chunk);
    const parts: Part[] = [];
    while (this.#frame ?? this.#findStart(nowMs)) {
      const part = this.#findEnd();
      if (!part) break;
      parts.push(part);
    }
    return parts;
  }

  #append(chunk: Buffer): void {
    const length = this.#held.length + chunk.length;
    let start = this.#held.byteOffset - this.#store.byteOffset;
    if (start + length > this.#store.length) {
      if (2 * length > this.#store.length) this.#store = Buffer.alloc(2 * length);
      this.#held.copy(this.#store);
      start = 0;
    }
    chunk.copy(this.#store, start + this.#held.length);
    this.#held = this.#store.subarray(start, start + length);
  }

  #findStart(nowMs: number): boolean {
    const start = this.#held.indexOf(START);
    const before = start < 0 ? this.#held.length - START.length : start;
    if (this.#gapBytes + before > MAX_GAP_BYTES) throw new RangeError(NOT_JPEG);
    if (start < 0) {
      const dropped = Math.max(0, before - KEPT_HEADER_BYTES);
      this.#gapBytes += dropped;
      this.#held = this.#held.subarray(dropped);
      return false;
    }
    const headers = headersIn(this.#held.subarray(Math.max(0, start - KEPT_HEADER_BYTES), start));
    this.#frame = { headers, atMs: nowMs, next: 2 };
    this.#held = this.#held.subarray(start);
    this.#gapBytes = 0;
    return true;
  }

  /** Steps over each segment by its length, since a thumbnail inside one has an end marker of its own. */
  #findEnd(): Part | undefined {
    const [held, frame] = [this.#held, this.#frame!];
    for (;;) {
      const found = held.indexOf(MARKER.prefix, frame.next);
      const at = (frame.next = found < 0 ? Math.max(frame.next, held.length) : found);
      if (at + 2 > MAX_FRAME_BYTES) throw new RangeError(TOO_MANY_BYTES);
      const code = held[at + 1];
      if (code === undefined) return undefined;
      if (code === MARKER.end || code === MARKER.start) {
        const jpeg = code === MARKER.end ? Buffer.from(held.subarray(0, at + 2)) : null;
        this.#held = held.subarray(jpeg?.length ?? at);
        this.#frame = undefined;
        return { jpeg, headers: frame.headers, atMs: frame.atMs };
      }
      if (code === MARKER.prefix || standsAlone(code)) frame.next++;
      else if (at + 4 > held.length) return undefined;
      else frame.next += 2 + held.readUInt16BE(at + 2);
    }
  }
}
