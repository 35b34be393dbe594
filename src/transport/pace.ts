/** Limits how long one link's input may hold the thread, so that a flood on it cannot delay another's stop. */
import { readSync } from 'node:fs';
import { codeOf } from '../base/errors.js';
import { now } from '../base/time.js';
import type { Receiver } from './connection.js';

/** The most that is read at once. */
export const READ_BYTES = 4096;
/** Input is passed on in slices of this size, and the time spent is checked after each. */
const SLICE_BYTES = 512;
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
export function handOver(bytes: Uint8Array, receiver: Receiver, resume: () => void): boolean {
  const startedAt = now();
  for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
    if (now() - startedAt > BUDGET_MS) {
      setTimeout(() => handOver(bytes.subarray(at), receiver, resume) && resume(), REST_MS);
      return false;
    }
    receiver.data(bytes.subarray(at, at + SLICE_BYTES));
  }
  if (bytes.length < READ_BYTES) return true;
  setTimeout(resume, 1);
  return false;
}
