import { Opcode } from '@mcap/core';
import { crc32 } from 'node:zlib';
import { printable } from '../../base/text.js';
import type { Channel } from '../format/channels.js';
import { loadLz4, loadZstd, type Unpack } from '../format/codecs.js';
import { MESSAGE_HEAD, RECORD_HEAD } from './sizes.js';
import { Contents, DEFINITIONS } from './contents.js';
import { MAY_BE_STOP } from './logged-stops.js';
import { type Block, MAX_TIME_MS, timeAt, u64 } from './records.js';
import { type Scan, scan } from './scan.js';
import { CUT_EARLY, Source } from './source.js';

export const MAX_CHUNK_MB = 32;
const MAX_MARKS = 10_000;

const CODECS = new Map<string, Unpack | undefined>([
  ['zstd', (await loadZstd())?.unpack],
  ['lz4', await loadLz4()],
]);

export interface Stored {
  readonly channel: Channel;
  /** As written: milliseconds since 1970, by the recording computer's clock. */
  readonly wallMs: number;
  readonly json: string;
}

/** One file of a run. Its constructor throws if no message can be read from it. */
export class Part {
  readonly contents = new Contents();
  /** Its e-stops and markers. */
  readonly marks: Stored[] = [];
  /** Its forced stops or, in an older file, the log entries that may tell of one. */
  readonly forced: Stored[] = [];
  readonly startMs: number;
  readonly endMs: number;
  readonly #source: Source;
  readonly #scan: Scan;
  /** Why some undamaged chunks were not unpacked: their size, or their compression. */
  #refusal: string | undefined;

  constructor(readonly path: string) {
    this.#source = new Source(path);
    try {
      this.#scan = scan(this.#source, this.contents);
      this.contents.checkVersion();
      const { blocks, notable, damage, complete } = this.#scan;
      for (const block of blocks) {
        if (notable.has(block) || block === blocks.at(-1)) this.#survey(block);
        else this.#admits(block);
      }
      const [first, last] = [this.#outermost(blocks), this.#outermost(blocks.toReversed())];
      if (this.#refusal === undefined) {
        if (first.length === 0 && !complete && damage.size === 0 && !this.contents.isForeign)
          throw new Error(CUT_EARLY);
        this.contents.checkOrigin();
      }
      if (first.length === 0) throw new Error(this.#refusal ?? 'it holds no readable messages');
      this.startMs = first.reduce((least, { wallMs }) => Math.min(least, wallMs), Infinity);
      this.endMs = last.reduce((most, { wallMs }) => Math.max(most, wallMs), this.startMs);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Whether a chunk may be added: it was never closed, and its last record is whole. */
  get extensible(): boolean {
    return !this.#scan.complete && !this.#scan.torn;
  }

  /** What is wrong with the file, as far as it has been read. */
  problems(runStartMs: number, oneOfSeveral: boolean): string[] {
    const { damage, complete } = this.#scan;
    const [first] = damage;
    const ending = `${new Date(this.endMs).toISOString()}, ${((this.endMs - runStartMs) / 1000).toFixed(1)} s in`;
    return [
      ...(this.#refusal ? [`not all read: ${this.#refusal}`] : []),
      ...(first === undefined
        ? []
        : [`damaged in ${damage.size} place(s), first near byte ${first}; those parts are skipped`]),
      ...(complete ? [] : [`cut short: ${oneOfSeveral ? 'one file' : 'it'} ends at ${ending}`]),
    ];
  }

  /** Messages in order, from the block that holds `fromMs`. One block is in memory at a time. */
  *messages(fromMs: number, wanted: (topic: string) => boolean): Generator<Stored> {
    for (const block of this.#scan.blocks) if (block.endMs >= fromMs) yield* this.#messagesIn(block, wanted);
  }

  close(): void {
    this.#source.close();
  }

  #survey(block: Block): void {
    for (const message of this.#messagesIn(block, (topic) => this.contents.isNotable(topic), true)) {
      const { topic } = message.channel;
      if (topic === '/events' && !MAY_BE_STOP.test(message.json)) continue;
      const list = topic === '/events' || topic === '/stops' ? this.forced : this.marks;
      if (list.length < MAX_MARKS) list.push(message);
    }
  }

  /** The messages of the first block that has any. */
  #outermost(blocks: readonly Block[]): Stored[] {
    for (const block of blocks) {
      const messages = this.#messagesIn(block, () => true);
      if (messages.length > 0) return messages;
    }
    return [];
  }

  /** Whether a block may be unpacked, going by its head alone. */
  #admits({ length, size = length, compression }: Block): boolean {
    const claimedMb = Math.ceil(Math.max(size, length) / 1e6);
    if (claimedMb > MAX_CHUNK_MB)
      this.#refusal ??= `a chunk claims to unpack to ${claimedMb} MB, and the limit is ${MAX_CHUNK_MB} MB`;
    else if (compression === '' || CODECS.get(compression)) return true;
    else if (CODECS.has(compression))
      this.#refusal ??= `${compression} needs WebAssembly, which cannot run here; lift any --jitless or ulimit -v`;
    else this.#refusal ??= `a chunk is compressed with "${printable(compression)}"; use zstd, lz4 or none`;
    return false;
  }

  /** A chunk's records. There are none if its checksum is wrong, or if it is both compressed and cut short. */
  #unpack(block: Block): Buffer | undefined {
    if (!this.#admits(block)) return undefined;
    const { offset, length, size = length, compression, checksum } = block;
    const stored = this.#source.read(offset, length);
    const unpack = CODECS.get(compression);
    if (stored.length < length) return unpack ? undefined : stored;
    const bytes = unpack ? unpack(stored, size) : stored;
    if (bytes?.length === size && (checksum === 0 || crc32(bytes) === checksum)) return bytes;
    this.#scan.damage.add(offset);
    return undefined;
  }

  #messagesIn(block: Block, wanted: (topic: string) => boolean, learning = false): Stored[] {
    const bytes = this.#unpack(block) ?? Buffer.alloc(0);
    const messages: Stored[] = [];
    for (let at = 0, end; at + RECORD_HEAD <= bytes.length; at = end) {
      const opcode: Opcode = bytes[at]!;
      end = at + RECORD_HEAD + u64(bytes, at + 1);
      if (end > bytes.length) break;
      if (learning && DEFINITIONS.includes(opcode)) this.contents.learn(bytes.subarray(at, end));
      if (opcode !== Opcode.MESSAGE || end < at + MESSAGE_HEAD) continue;
      const channel = this.contents.channel(bytes.readUInt16LE(at + RECORD_HEAD));
      if (!channel || !wanted(channel.topic)) continue;
      const wallMs = timeAt(bytes, at + RECORD_HEAD + 6);
      if (wallMs < MAX_TIME_MS)
        messages.push({ channel, wallMs, json: bytes.toString('utf8', at + MESSAGE_HEAD, end) });
    }
    return messages;
  }
}
