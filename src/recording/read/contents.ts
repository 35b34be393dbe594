import { type McapTypes, Opcode } from '@mcap/core';
import { printable } from '../../base/text.js';
import type { Channel } from '../format/channels.js';
import { FORMAT_VERSION, METADATA_NAME, readHeader } from '../format/header.js';
import { readSchema } from '../format/plain.js';
import { parseRecord } from './records.js';

export const MAX_DEFINITION_BYTES = 1024 * 1024;
const MAX_DEFINITIONS = 1000;

const NOTABLE_TOPICS = ['/estops', '/stops', '/markers'];

export const DEFINITIONS: readonly Opcode[] = [Opcode.HEADER, Opcode.SCHEMA, Opcode.CHANNEL, Opcode.METADATA];

/** What a file says that it holds. Other tools put these records anywhere, and may drop our header. */
export class Contents {
  header = readHeader(new Map());
  #library = '';
  readonly #schemas = new Map<number, McapTypes.Schema>();
  readonly #topics = new Map<number, McapTypes.Channel>();
  readonly #channels = new Map<number, Channel>();

  get topics(): string[] {
    return [...this.#topics.values()].map(({ topic }) => topic);
  }

  /** The channels whose messages are JSON. */
  get channels(): Channel[] {
    return [...this.#topics.keys()].flatMap((id) => this.channel(id) ?? []);
  }

  /** Stores a record of one of the `DEFINITIONS`. Returns false if it is malformed. A repeat is ignored. */
  learn(bytes: Uint8Array): boolean {
    const record = bytes.length <= MAX_DEFINITION_BYTES ? parseRecord(bytes) : undefined;
    const isNew = (known: Map<number, unknown>, id: number): boolean =>
      !known.has(id) && known.size < MAX_DEFINITIONS;
    if (record?.type === 'Header') this.#library = record.library;
    if (record?.type === 'Metadata' && record.name === METADATA_NAME)
      this.header = readHeader(record.metadata);
    if (record?.type === 'Schema' && isNew(this.#schemas, record.id)) this.#schemas.set(record.id, record);
    if (record?.type === 'Channel' && isNew(this.#topics, record.id)) this.#topics.set(record.id, record);
    return record !== undefined;
  }

  /** Whether a topic's messages are read on opening: markers, stops, and the log where there is no `/stops`. */
  isNotable(topic: string): boolean {
    return topic === '/events' ? !this.topics.includes('/stops') : NOTABLE_TOPICS.includes(topic);
  }

  topicOf(id: number): string | undefined {
    return this.#topics.get(id)?.topic;
  }

  channel(id: number): Channel | undefined {
    const known = this.#channels.get(id);
    if (known) return known;
    const record = this.#topics.get(id);
    if (record?.messageEncoding !== 'json') return undefined;
    const { name = '', data = [] } = this.#schemas.get(record.schemaId) ?? {};
    const channel = {
      topic: record.topic,
      schemaName: name,
      schema: readSchema(Buffer.from(data).toString()),
    };
    this.#channels.set(id, channel);
    return channel;
  }

  /** Throws if the file says that it is of a later format. */
  checkVersion(): void {
    const { version = '1' } = this.header;
    if (Number(version) <= FORMAT_VERSION) return;
    throw new Error(
      `format version ${printable(version, 10)} is newer than this roverdeck reads (${FORMAT_VERSION}); upgrade roverdeck`,
    );
  }

  /** Whether its first record names another program as the writer. */
  get isForeign(): boolean {
    return this.#library !== '' && !this.#library.startsWith('roverdeck');
  }

  /** Throws unless the header or a schema is ours. */
  checkOrigin(): void {
    const schemas = [...this.#schemas.values()];
    if (this.header.version !== undefined || schemas.some(({ name }) => name.startsWith('roverdeck.')))
      return;
    throw new Error(
      this.isForeign
        ? `an MCAP file from another program (${printable(this.#library, 40)}); roverdeck reads only its own recordings`
        : 'it has no roverdeck header: it is from another program, or damaged at its start',
    );
  }
}
