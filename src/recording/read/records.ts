/** Single MCAP records, read from bytes that may be damaged. */
import { McapStreamReader, type McapTypes, Opcode } from '@mcap/core';
import { RECORD_HEAD } from './sizes.js';

/** Two times, a size, a checksum and the length of the compression's name. */
const CHUNK_FIELDS = RECORD_HEAD + 32;
const MAX_NAME = 16;
/** The longest fixed part of any record. Reading this much shows a record's type and lengths. */
export const LONGEST_HEAD = CHUNK_FIELDS + MAX_NAME + 8;
/** The year 2248. */
export const MAX_TIME_MS = 2 ** 43;

export const u64 = (bytes: Buffer, at: number): number =>
  bytes.readUInt32LE(at) + bytes.readUInt32LE(at + 4) * 2 ** 32;

/** Nanoseconds as milliseconds, to the microsecond. */
export const toMs = (timeNs: bigint): number => Number(timeNs / 1000n) / 1000;
export const timeAt = (bytes: Buffer, at: number): number => toMs(bytes.readBigUInt64LE(at));

/** Records that are read together: a chunk, or a stretch of a file that has no chunks. */
export interface Block {
  /** Where its records are, and the bytes that they take there. */
  readonly offset: number;
  length: number;
  readonly compression: string;
  /** What a chunk claims to unpack to. */
  readonly size?: number;
  /** 0 means "not given". */
  readonly checksum: number;
  endMs: number;
}

/** The chunk whose head is at `at`, if its lengths agree. `bytes` start at `base` in the file. */
export function chunkAt(bytes: Buffer, at: number, base: number): Block | undefined {
  if (bytes[at] !== Number(Opcode.CHUNK) || at + CHUNK_FIELDS > bytes.length) return undefined;
  const nameLength = bytes.readUInt32LE(at + CHUNK_FIELDS - 4);
  const recordsAt = at + CHUNK_FIELDS + nameLength + 8;
  if (nameLength > MAX_NAME || recordsAt > bytes.length) return undefined;
  const length = u64(bytes, recordsAt - 8);
  const size = u64(bytes, at + RECORD_HEAD + 16);
  const endMs = timeAt(bytes, at + RECORD_HEAD + 8);
  const lengthsAgree = at + RECORD_HEAD + u64(bytes, at + 1) === recordsAt + length;
  if (!lengthsAgree || endMs >= MAX_TIME_MS) return undefined;
  const compression = bytes.toString('latin1', at + CHUNK_FIELDS, recordsAt - 8);
  const checksum = bytes.readUInt32LE(at + RECORD_HEAD + 24);
  return { offset: base + recordsAt, length, compression, size, checksum, endMs };
}

/** One whole record, or `undefined` if it makes no sense. */
export function parseRecord(bytes: Uint8Array): McapTypes.TypedMcapRecord | undefined {
  try {
    const reader = new McapStreamReader({ noMagicPrefix: true });
    reader.append(bytes);
    return reader.nextRecord();
  } catch {
    return undefined;
  }
}
