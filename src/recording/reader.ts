import { MCAP_MAGIC, McapStreamReader, Opcode } from '@mcap/core';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { fileProblem, UsageError } from '../base/errors.js';
import { printable } from '../base/text.js';
import type { DeviceSettings } from '../devices/device.js';
import { type Channel, FORMAT_VERSION, METADATA_NAME } from './channels.js';
import { recordedSettings } from './settings.js';

/** An opcode and a 64-bit length. */
const RECORD_HEAD = 9;
/** Two times, a size, a checksum, an empty compression name and a size again. */
const CHUNK_HEAD = RECORD_HEAD + 40;
/** A channel, a sequence number and two times. */
const MESSAGE_HEAD = RECORD_HEAD + 22;
const MAX_CHUNK_BYTES = 4 * 1024 * 1024;
const MAX_PREAMBLE_BYTES = 1024 * 1024;
const MAX_MARKS = 10_000;
const WINDOW_BYTES = 16 * 1024;
const MARK_TOPICS = ['/estops', '/markers'];

export interface Message {
  readonly topic: string;
  /** Wall time, in milliseconds since 1970. */
  readonly timeMs: number;
  readonly json: string;
}

export interface Mark {
  readonly timeMs: number;
  readonly topic: string;
}

const u64 = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));
const timeAt = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at) / 1000n) / 1000;

function isChunk(bytes: Buffer, at: number): boolean {
  if (bytes[at] !== Number(Opcode.CHUNK) || at + CHUNK_HEAD > bytes.length) return false;
  const size = u64(bytes, at + CHUNK_HEAD - 8);
  const lengthsAgree = u64(bytes, at + 1) === size + 40 && u64(bytes, at + RECORD_HEAD + 16) === size;
  return lengthsAgree && size <= MAX_CHUNK_BYTES && timeAt(bytes, at + RECORD_HEAD + 8) < 2 ** 43;
}

/**
 * A recording on disk. It is opened by hopping from one record's head to the next, which needs no
 * index and so works on a cut file too; the library's readers stop at the first damage.
 */
export class Recording {
  readonly channels = new Map<number, Channel>();
  readonly marks: Mark[] = [];
  /** Whether the file was closed properly. */
  complete = false;
  readonly #chunks: { offset: number; endMs: number }[] = [];
  readonly #damage = new Set<number>();
  readonly #fd: number;
  readonly #size: number;
  readonly #buffer = Buffer.allocUnsafe(CHUNK_HEAD + MAX_CHUNK_BYTES);
  #settingsJson = '{}';
  startMs = 0;
  endMs = 0;

  constructor(readonly path: string) {
    try {
      this.#fd = openSync(path, 'r');
      this.#size = fstatSync(this.#fd).size;
      this.#read(0, 1);
    } catch (error) {
      throw new UsageError(fileProblem(path, error));
    }
    try {
      this.#readPreamble();
      this.#scan();
      if (this.#chunks.length === 0)
        throw new Error(
          'it holds no readable messages; it was cut at its start, or compressed by another program',
        );
    } catch (error) {
      this.close();
      throw new UsageError(fileProblem(path, error));
    }
  }

  /** What is wrong with the file, as far as it has been read. */
  get problems(): string[] {
    const [first] = this.#damage;
    const ending = `${new Date(this.endMs).toISOString()}, ${((this.endMs - this.startMs) / 1000).toFixed(1)} s in`;
    return [
      ...(first === undefined
        ? []
        : [`damaged in ${this.#damage.size} place(s), first near byte ${first}; those parts are skipped`]),
      ...(this.complete ? [] : [`cut short: it ends at ${ending}`]),
    ];
  }

  /** Messages in order, from the chunk that holds `fromMs`. One chunk is in memory at a time. */
  *messages(fromMs = 0, wanted: (topic: string) => boolean = () => true): Generator<Message> {
    for (const { offset, endMs } of this.#chunks) if (endMs >= fromMs) yield* this.#chunkAt(offset, wanted);
  }

  /** A device's settings in this run, with defaults for any that the file lacks. */
  settingsOf(id: string): DeviceSettings {
    return recordedSettings(this.#settingsJson, id);
  }

  close(): void {
    closeSync(this.#fd);
  }

  /** The result is valid until the next read. */
  #read(offset: number, length: number): Buffer {
    return this.#buffer.subarray(0, readSync(this.#fd, this.#buffer, 0, length, offset));
  }

  #readPreamble(): void {
    const bytes = this.#read(0, MAX_PREAMBLE_BYTES);
    if (!MCAP_MAGIC.every((byte, index) => bytes[index] === byte))
      throw new Error('not an MCAP file; give a .mcap recording made by roverdeck');
    const reader = new McapStreamReader({ includeChunks: true });
    reader.append(bytes);
    const schemas = new Map<number, string>();
    let library = '';
    let version: string | undefined;
    try {
      for (let record; (record = reader.nextRecord()) && record.type !== 'Chunk';) {
        if (record.type === 'Header') library = record.library;
        if (record.type === 'Metadata' && record.name === METADATA_NAME) {
          version = record.metadata.get('format_version');
          this.#settingsJson = record.metadata.get('settings') ?? '{}';
        }
        if (record.type === 'Schema') schemas.set(record.id, Buffer.from(record.data).toString());
        if (record.type === 'Channel')
          this.channels.set(record.id, {
            topic: record.topic,
            jsonSchema: schemas.get(record.schemaId) ?? '{}',
          });
      }
    } catch {
      // Damage after the channels is for the scan to find. Damage before them shows below.
    }
    if (version === undefined && library !== '' && !library.startsWith('roverdeck')) {
      throw new Error(
        `an MCAP file from another program (${printable(library, 40)}); roverdeck reads only its own recordings`,
      );
    }
    if (version === undefined)
      throw new Error('it has no roverdeck header: it is from another program, or cut at its start');
    if (!(Number(version) <= FORMAT_VERSION)) {
      throw new Error(
        `format version ${printable(version, 10)} is newer than this roverdeck reads (${FORMAT_VERSION}); upgrade roverdeck`,
      );
    }
  }

  #scan(): void {
    let window: Buffer = Buffer.alloc(0);
    let windowAt = 0;
    for (let offset: number = MCAP_MAGIC.length; offset + RECORD_HEAD <= this.#size;) {
      if (offset + CHUNK_HEAD > windowAt + window.length)
        window = this.#read((windowAt = offset), WINDOW_BYTES);
      const head = window.subarray(offset - windowAt);
      const opcode: Opcode = head[0]!;
      let next = offset + RECORD_HEAD + u64(head, 1);
      if (opcode === Opcode.DATA_END && u64(head, 1) === 4) {
        this.complete = true;
        break;
      }
      const isIndex =
        opcode === Opcode.MESSAGE_INDEX && head.length >= 15 && u64(head, 1) === head.readUInt32LE(11) + 6;
      const isPreamble =
        this.#chunks.length === 0 &&
        opcode !== Opcode.CHUNK &&
        opcode >= Opcode.MIN &&
        opcode <= Opcode.MAX &&
        next < MAX_PREAMBLE_BYTES;
      if (isChunk(head, 0)) {
        this.startMs ||= timeAt(head, RECORD_HEAD);
        this.#chunks.push({ offset, endMs: timeAt(head, RECORD_HEAD + 8) });
      } else if (isIndex) this.#noteMarks(head.subarray(RECORD_HEAD, next - offset));
      else if (!isPreamble) {
        if (offset + CHUNK_HEAD <= this.#size) this.#damage.add(offset);
        next = this.#nextChunk(offset + 1);
        window = Buffer.alloc(0);
      }
      offset = next;
    }
    const last = this.#chunks.at(-1);
    const lastMessage = last && this.#chunkAt(last.offset, () => true).at(-1);
    this.endMs = Math.max(this.startMs, lastMessage?.timeMs ?? this.#chunks.at(-2)?.endMs ?? 0);
  }

  #noteMarks(index: Buffer): void {
    const topic = this.channels.get(index.readUInt16LE(0))?.topic ?? '';
    for (
      let at = 6;
      MARK_TOPICS.includes(topic) && at + 8 <= index.length && this.marks.length < MAX_MARKS;
      at += 16
    ) {
      this.marks.push({ timeMs: timeAt(index, at), topic });
    }
  }

  #nextChunk(from: number): number {
    for (let offset = from; offset < this.#size; offset += MAX_PREAMBLE_BYTES) {
      const bytes = this.#read(offset, MAX_PREAMBLE_BYTES + CHUNK_HEAD);
      for (let at = 0; at < bytes.length; at++) if (isChunk(bytes, at)) return offset + at;
    }
    return this.#size;
  }

  /** A chunk with a wrong checksum gives nothing. One that is merely cut gives its whole messages. */
  #chunkAt(offset: number, wanted: (topic: string) => boolean): Message[] {
    const head = this.#read(offset, CHUNK_HEAD);
    const [size, checksum] = [u64(head, CHUNK_HEAD - 8), head.readUInt32LE(RECORD_HEAD + 24)];
    const bytes = this.#read(offset + CHUNK_HEAD, size);
    if (bytes.length === size && checksum !== 0 && crc32(bytes) !== checksum) {
      this.#damage.add(offset);
      return [];
    }
    const messages: Message[] = [];
    for (let at = 0, end; at + MESSAGE_HEAD <= bytes.length; at = end) {
      end = at + RECORD_HEAD + u64(bytes, at + 1);
      const topic =
        bytes[at] === Number(Opcode.MESSAGE) &&
        this.channels.get(bytes.readUInt16LE(at + RECORD_HEAD))?.topic;
      if (end > bytes.length || !topic || !wanted(topic)) continue;
      messages.push({
        topic,
        timeMs: timeAt(bytes, at + RECORD_HEAD + 6),
        json: bytes.toString('utf8', at + MESSAGE_HEAD, end),
      });
    }
    return messages;
  }
}

/** A message's content, or `undefined` if it is not JSON. */
export function contentOf({ json }: Message): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
