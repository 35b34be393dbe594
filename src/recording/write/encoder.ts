import { McapChunkBuilder, McapRecordBuilder, Opcode } from '@mcap/core';
import { crc32 } from 'node:zlib';
import { VERSION } from '../../base/version.js';
import type { Channel } from '../format/channels.js';
import type { Zstd } from '../format/codecs.js';
import { type Header, METADATA_NAME, writeHeader } from '../format/header.js';

/**
 * The bytes of one MCAP file, piece by piece, with no I/O. The library's McapWriter closes a chunk
 * only by size, and a crash may cost at most half a second, so this uses its builders instead.
 */
export class Encoder {
  /** Bytes handed out so far. */
  size = 0;
  readonly #channels: readonly Channel[];
  readonly #zstd: Zstd | undefined;
  readonly #ids: Map<string, number>;
  readonly #chunk = new McapChunkBuilder({ useMessageIndex: true });
  readonly #out = new McapRecordBuilder();
  readonly #chunkIndex = new McapRecordBuilder();
  readonly #metadataIndex = new McapRecordBuilder();
  readonly #counts = new Map<number, number>();
  #chunks = 0;
  #span: [bigint, bigint] | undefined;

  /** Without `zstd`, chunks are stored as they are. The header goes out with the first chunk. */
  constructor(channels: readonly Channel[], header: Header, zstd: Zstd | undefined) {
    this.#channels = channels;
    this.#zstd = zstd;
    this.#ids = new Map(channels.map(({ topic }, index) => [topic, index + 1]));
    const out = this.#out;
    out.writeMagic();
    out.writeHeader({ profile: '', library: `roverdeck ${VERSION}` });
    const offset = BigInt(out.length);
    const length = out.writeMetadata({ name: METADATA_NAME, metadata: writeHeader(header) });
    this.#metadataIndex.writeMetadataIndex({ name: METADATA_NAME, offset, length });
    this.#writeSchemas();
    this.#writeChannels();
  }

  get pendingBytes(): number {
    return this.#chunk.byteLength;
  }

  /** The size that the file would have with its index. */
  get closedSize(): number {
    return this.size + this.#chunkIndex.length;
  }

  add(topic: string, json: string, timeMs: number): void {
    const logTime = BigInt(Math.round(timeMs * 1000)) * 1000n;
    const channelId = this.#ids.get(topic)!;
    this.#chunk.addMessage({
      channelId,
      sequence: 0,
      logTime,
      publishTime: logTime,
      data: Buffer.from(json),
    });
  }

  /** Forgets the messages since the last chunk. */
  dropChunk(): void {
    this.#chunk.reset();
  }

  /** The messages since the last chunk, with their indexes. */
  takeChunk(): Uint8Array {
    const out = this.#out;
    const { buffer: records, messageStartTime, messageEndTime, indices } = this.#chunk;
    if (records.length === 0) return this.#take();
    const packed = this.#zstd?.pack(records);
    const common = {
      messageStartTime,
      messageEndTime,
      uncompressedSize: BigInt(records.length),
      compression: packed ? 'zstd' : '',
    };
    const chunkStartOffset = BigInt(this.size + out.length);
    const chunkLength = out.writeChunk({
      ...common,
      uncompressedCrc: crc32(records),
      records: packed ?? records,
    });
    const messageIndexOffsets = new Map<number, bigint>();
    let messageIndexLength = 0n;
    for (const index of indices) {
      messageIndexOffsets.set(index.channelId, BigInt(this.size + out.length));
      messageIndexLength += out.writeMessageIndex(index);
      this.#counts.set(index.channelId, (this.#counts.get(index.channelId) ?? 0) + index.records.length);
    }
    this.#chunkIndex.writeChunkIndex({
      ...common,
      chunkStartOffset,
      chunkLength,
      messageIndexOffsets,
      messageIndexLength,
      compressedSize: BigInt((packed ?? records).length),
    });
    this.#chunks++;
    this.#span = [this.#span?.[0] ?? messageStartTime, messageEndTime];
    this.#chunk.reset();
    return this.#take();
  }

  /** The summary and footer. A checksum of 0 means "not given". */
  end(): Uint8Array {
    this.#out.writeDataEnd({ dataSectionCrc: 0 });
    const parts = [this.#take()];
    const summaryStart = BigInt(this.size);
    const offsets = new McapRecordBuilder();
    const group = (groupOpcode: Opcode, fill: () => unknown, source = this.#out): void => {
      const groupStart = BigInt(this.size);
      fill();
      if (source.length > 0)
        offsets.writeSummaryOffset({ groupOpcode, groupStart, groupLength: BigInt(source.length) });
      parts.push(this.#take(source));
    };
    group(Opcode.SCHEMA, () => this.#writeSchemas());
    group(Opcode.CHANNEL, () => this.#writeChannels());
    group(Opcode.STATISTICS, () => this.#writeStatistics());
    group(Opcode.METADATA_INDEX, () => {}, this.#metadataIndex);
    group(Opcode.CHUNK_INDEX, () => {}, this.#chunkIndex);
    offsets.writeFooter({ summaryStart, summaryOffsetStart: BigInt(this.size), summaryCrc: 0 });
    offsets.writeMagic();
    return Buffer.concat([...parts, this.#take(offsets)]);
  }

  #writeSchemas(): void {
    this.#channels.forEach(({ schemaName: name, schema }, index) => {
      const data = Buffer.from(JSON.stringify(schema));
      this.#out.writeSchema({ id: index + 1, name, encoding: 'jsonschema', data });
    });
  }

  #writeChannels(): void {
    for (const [topic, id] of this.#ids) {
      this.#out.writeChannel({ id, schemaId: id, topic, messageEncoding: 'json', metadata: new Map() });
    }
  }

  #writeStatistics(): void {
    this.#out.writeStatistics({
      messageCount: BigInt([...this.#counts.values()].reduce((sum, count) => sum + count, 0)),
      schemaCount: this.#ids.size,
      channelCount: this.#ids.size,
      attachmentCount: 0,
      metadataCount: 1,
      chunkCount: this.#chunks,
      messageStartTime: this.#span?.[0] ?? 0n,
      messageEndTime: this.#span?.[1] ?? 0n,
      channelMessageCounts: new Map([...this.#counts].map(([id, count]) => [id, BigInt(count)])),
    });
  }

  #take(source = this.#out): Uint8Array {
    const bytes = source.buffer.slice();
    source.reset();
    this.size += bytes.length;
    return bytes;
  }
}
