import { deserialize, type Document, serialize } from 'bson';
import { asBuffer } from '../../base/text.js';

export const DEFAULT_PORT = 8374;
/** The largest real message is 1635 bytes. */
const MAX_DOCUMENT_BYTES = 65_536;
export const NODE_INFO = '!';

export interface Packet {
  readonly topic: string;
  readonly msg: Document;
}

/** Cuts a stream into BSON documents by their own lengths. */
export class DocumentSplitter {
  #held: Buffer = Buffer.alloc(0);

  /** Throws a RangeError on an impossible length, before buffering the body. The stream cannot be read further. */
  *push(chunk: Uint8Array): Generator<Buffer> {
    this.#held = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : asBuffer(chunk);
    while (this.#held.length >= 4) {
      const length = this.#held.readInt32LE(0);
      if (length < 5 || length > MAX_DOCUMENT_BYTES) {
        this.#held = Buffer.alloc(0);
        throw new RangeError(`a BSON document must be 5–${MAX_DOCUMENT_BYTES} bytes, got ${length}`);
      }
      if (this.#held.length < length) return;
      const document = this.#held.subarray(0, length);
      this.#held = this.#held.subarray(length);
      yield document;
    }
  }
}

export function isDocument(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * The envelope that both hubs accept. A missing or mistyped `meta` field, or `msg` ahead of `meta`,
 * aborts the hub; `| 0` keeps each number an int32.
 */
export function encodePacket({ topic, msg }: Packet, nodeId: number, stampMs: number): Uint8Array {
  const id = nodeId | 0;
  const stamp = { seconds: (stampMs / 1000) | 0, microseconds: ((stampMs % 1000) * 1000) | 0 };
  const meta = { topic, stamp, origin_id: id, id, path: [id], droppable: false };
  return serialize({ topic, meta, msg }, { ignoreUndefined: true });
}

/** Reads either hub's envelope. */
export function decodePacket(document: Uint8Array): Packet | undefined {
  try {
    const { topic, meta, msg }: Record<string, unknown> = deserialize(document);
    const name = isDocument(meta) ? meta['topic'] : topic;
    return typeof name === 'string' && isDocument(msg) ? { topic: name, msg } : undefined;
  } catch {
    return undefined;
  }
}

export function nodeInfo(
  name: string,
  id: number,
  inTopics: readonly string[],
  outTopics: readonly string[],
): Packet {
  const msg = {
    name,
    alive: true,
    id: id | 0,
    hosts: [],
    in_topics: inTopics,
    splats: [],
    out_topics: outTopics,
  };
  return { topic: NODE_INFO, msg };
}
