import { crc32 } from 'node:zlib';
import { McapChunkBuilder, McapRecordBuilder, Opcode } from '@mcap/core';
import { VERSION } from '../base/version.js';
import { type Channel, FORMAT_VERSION, METADATA_NAME } from './channels.js';

/**
 * The bytes of one MCAP file, piece by piece, with no I/O. The library's McapWriter closes a chunk
 * only by size, and a crash may cost at most a second, so this uses its record builders instead.
 */
export class Encoder {
  /** Bytes handed out so far. */
  size = 0;
  readonly #channels: readonly Channel[];
  readonly #ids: Map<string, number>;
  readonly #chunk = new McapChunkBuilder({ useMessageIndex: true });
  readonly #out = new McapRecordBuilder();
  readonly #chunkIndex = new McapRecordBuilder();
  readonly #metadataIndex = new McapRecordBuilder();
  readonly #counts = new Map<number, bigint>();
  #chunks = 0;
  #span: [bigint, bigint] | undefined;

  constructor(channels: readonly Channel[]) {
    this.#channels = channels;
    this.#ids = new Map(channels.map(({ topic }, index) => [topic, index + 1]));
  }

  get pendingBytes(): number {
    return this.#chunk.byteLength;
  }

  /** The size that the file would have with its index. */
  get closedSize(): number {
    return this.size + this.#chunkIndex.length;
  }

  start(settingsJson: string): Uint8Array {
    const out = this.#out;
    out.writeMagic();
    out.writeHeader({ profile: '', library: `roverdeck ${VERSION}` });
    const offset = BigInt(out.length);
    const metadata = new Map([
      ['format_version', String(FORMAT_VERSION)],
      ['settings', settingsJson],
    ]);
    const length = out.writeMetadata({ name: METADATA_NAME, metadata });
    this.#metadataIndex.writeMetadataIndex({ name: METADATA_NAME, offset, length });
    this.#writeSchemas();
    this.#writeChannels();
    return this.#take();
  }

  add(topic: string, json: string, timeNs: bigint): void {
    const channelId = this.#ids.get(topic)!;
    this.#chunk.addMessage({
      channelId,
      sequence: 0,
      logTime: timeNs,
      publishTime: timeNs,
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
    const { messageStartTime, messageEndTime, buffer: records, numMessages, indices } = this.#chunk;
    if (numMessages === 0) return this.#take();
    const size = BigInt(records.length);
    const common = { messageStartTime, messageEndTime, uncompressedSize: size, compression: '' };
    const chunkLength = out.writeChunk({ ...common, uncompressedCrc: crc32(records), records });
    const messageIndexOffsets = new Map<number, bigint>();
    for (const index of indices) {
      messageIndexOffsets.set(index.channelId, BigInt(this.size + out.length));
      out.writeMessageIndex(index);
      this.#counts.set(
        index.channelId,
        (this.#counts.get(index.channelId) ?? 0n) + BigInt(index.records.length),
      );
    }
    this.#chunkIndex.writeChunkIndex({
      ...common,
      chunkStartOffset: BigInt(this.size),
      chunkLength,
      messageIndexOffsets,
      messageIndexLength: BigInt(out.length) - chunkLength,
      compressedSize: size,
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
    this.#channels.forEach(({ topic, jsonSchema }, index) => {
      const name = `roverdeck${topic.replaceAll('/', '.')}`;
      this.#out.writeSchema({ id: index + 1, name, encoding: 'jsonschema', data: Buffer.from(jsonSchema) });
    });
  }

  #writeChannels(): void {
    for (const [topic, id] of this.#ids) {
      this.#out.writeChannel({ id, schemaId: id, topic, messageEncoding: 'json', metadata: new Map() });
    }
  }

  #writeStatistics(): void {
    this.#out.writeStatistics({
      messageCount: [...this.#counts.values()].reduce((sum, count) => sum + count, 0n),
      schemaCount: this.#ids.size,
      channelCount: this.#ids.size,
      attachmentCount: 0,
      metadataCount: 1,
      chunkCount: this.#chunks,
      messageStartTime: this.#span?.[0] ?? 0n,
      messageEndTime: this.#span?.[1] ?? 0n,
      channelMessageCounts: this.#counts,
    });
  }

  #take(source = this.#out): Uint8Array {
    const bytes = source.buffer.slice();
    source.reset();
    this.size += bytes.length;
    return bytes;
  }
}
