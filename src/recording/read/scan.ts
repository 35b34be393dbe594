/**
 * Finds a file's records by hopping from one head to the next. That needs no index, and so works on
 * a cut file too; the library's readers stop at the first damage.
 */
import { MCAP_MAGIC, Opcode } from '@mcap/core';
import { INDEX_HEAD, MESSAGE_HEAD, RECORD_HEAD } from './sizes.js';
import { type Contents, DEFINITIONS, MAX_DEFINITION_BYTES } from './contents.js';
import { type Block, chunkAt, LONGEST_HEAD, timeAt, u64 } from './records.js';
import type { Source } from './source.js';

const LOOSE_BLOCK_BYTES = 256 * 1024;
const SEARCH_BYTES = 256 * 1024;
/** Opcodes from here up are private to some tool. */
const FIRST_PRIVATE = 0x80;

export interface Scan {
  readonly blocks: Block[];
  /** Blocks that may hold a marker, a stop or a channel definition, and so are unpacked on opening. */
  readonly notable: Set<Block>;
  /** Where something unreadable starts. */
  readonly damage: Set<number>;
  /** Whether the file was closed properly. */
  complete: boolean;
  /** Whether it ends in the middle of a record. */
  torn: boolean;
}

function nextChunk(source: Source, from: number): number {
  for (let offset = from; offset < source.size; offset += SEARCH_BYTES) {
    const bytes = source.read(offset, SEARCH_BYTES + LONGEST_HEAD);
    for (let at = 0; at < bytes.length; at++) if (chunkAt(bytes, at, offset)) return offset + at;
  }
  return source.size;
}

export function scan(source: Source, contents: Contents): Scan {
  const found: Scan = { blocks: [], notable: new Set(), damage: new Set(), complete: false, torn: false };
  const { blocks, notable, damage } = found;
  /** The chunk that an index at this point would belong to. */
  let indexed: { block: Block; routine: boolean } | undefined;
  let chunked = false;

  function addLoose(offset: number, end: number, timeMs: number): void {
    let block = blocks.at(-1);
    if (!block || end - block.offset > LOOSE_BLOCK_BYTES) {
      blocks.push((block = { offset, length: 0, compression: '', checksum: 0, endMs: 0 }));
      notable.add(block);
    }
    block.length = end - block.offset;
    block.endMs = Math.max(block.endMs, timeMs);
  }

  /** Adds one record to the scan. Returns false if it is malformed. */
  function visit(head: Buffer, offset: number, end: number): boolean {
    const opcode: Opcode = head[0]!;
    if (opcode === Opcode.MESSAGE_INDEX) {
      if (head.length < INDEX_HEAD || end - offset !== INDEX_HEAD + head.readUInt32LE(INDEX_HEAD - 4))
        return false;
      if (!indexed) return false;
      const topic = contents.topicOf(head.readUInt16LE(RECORD_HEAD));
      indexed.routine &&= topic !== undefined && !contents.isNotable(topic);
      if (indexed.routine) notable.delete(indexed.block);
      else notable.add(indexed.block);
      return true;
    }
    const block = chunkAt(head, 0, offset);
    indexed = block && { block, routine: true };
    if (block && (end <= source.size || nextChunk(source, offset + 1) === source.size)) {
      chunked = true;
      blocks.push(block);
      notable.add(block);
      return true;
    }
    if (end > source.size || opcode === Opcode.CHUNK) return false;
    if (DEFINITIONS.includes(opcode))
      return end - offset > MAX_DEFINITION_BYTES || contents.learn(source.read(offset, end - offset));
    if (opcode === Opcode.MESSAGE) {
      if (chunked || end - offset < MESSAGE_HEAD) return false;
      addLoose(offset, end, timeAt(head, RECORD_HEAD + 6));
    }
    if (opcode === Opcode.DATA_END) return (found.complete = end - offset === RECORD_HEAD + 4);
    return opcode >= Opcode.MIN && (opcode <= Opcode.MAX || Number(opcode) >= FIRST_PRIVATE);
  }

  for (let offset: number = MCAP_MAGIC.length; offset + RECORD_HEAD <= source.size;) {
    const head = source.read(offset, LONGEST_HEAD);
    const opcode: Opcode = head[0]!;
    const end = offset + RECORD_HEAD + u64(head, 1);
    // The summary is read only for the channels that no message uses.
    if (found.complete && opcode !== Opcode.SCHEMA && opcode !== Opcode.CHANNEL) break;
    found.torn = end !== source.size;
    if (visit(head, offset, end)) {
      offset = end;
      continue;
    }
    if (found.complete) break;
    const resumeAt = nextChunk(source, offset + 1);
    const isCut =
      resumeAt === source.size && end > source.size && opcode >= Opcode.MIN && opcode <= Opcode.MAX;
    if (!isCut) damage.add(offset);
    indexed = undefined;
    offset = resumeAt;
  }
  return found;
}
