/** Every link shares one thread, so none may keep it for long: a flood on one must not delay another's stop. */
import { readSync } from 'node:fs';
import { codeOf } from '../base/errors.js';
import { now } from '../base/time.js';
import type { Receiver } from './connection.js';

/** The most that is read at once, and the most that is handed over between two looks at the clock. */
export interface Portions {
  readonly readBytes: number;
  readonly sliceBytes: number;
}

export const AS_IT_COMES: Portions = { readBytes: 4096, sliceBytes: 512 };
/** Room for a tenth of a second of the busiest device. */
export const GATHERED: Portions = { readBytes: 16_384, sliceBytes: 2048 };
const BUDGET_MS = 2;
const REST_MS = 5;

/** Reads without waiting. Gives `undefined` if nothing has come, and no bytes at the end of the stream. */
export function readWaiting(fd: number, buffer: Buffer): Buffer | undefined {
  try {
    return Buffer.from(buffer.subarray(0, readSync(fd, buffer, 0, buffer.length, null)));
  } catch (error) {
    if (codeOf(error) === 'EAGAIN') return undefined;
    throw error;
  }
}

/**
 * Hands over one read in slices, and rests whenever that has taken long. Returns true if the next read may
 * follow at once. Otherwise `resume` is called when it may.
 */
export function handOver(
  bytes: Uint8Array,
  receiver: Receiver,
  resume: () => void,
  portions = AS_IT_COMES,
): boolean {
  const { readBytes, sliceBytes } = portions;
  if (bytes.length <= sliceBytes) return (receiver.data(bytes), true);
  const startedAt = now();
  for (let at = 0; at < bytes.length; at += sliceBytes) {
    if (now() - startedAt > BUDGET_MS) {
      setTimeout(() => handOver(bytes.subarray(at), receiver, resume, portions) && resume(), REST_MS);
      return false;
    }
    receiver.data(bytes.subarray(at, at + sliceBytes));
  }
  if (bytes.length < readBytes) return true;
  setTimeout(resume, 1);
  return false;
}
