/** While CTS is low, closing a USB adapter waits in the kernel for up to 30 s, and Node's exit waits for it. */
import { within } from '../base/time.js';

const GRACE_MS = 300;
const closing = new Set<Promise<unknown>>();

/** Registers a port that is closing, for `exitProcess` to wait on. `close` must not reject. */
export async function watchClose(close: Promise<unknown>): Promise<void> {
  closing.add(close);
  await close;
  closing.delete(close);
}

/** As `process.exit`, but if a port will not close the process sends itself SIGKILL, which does not wait. */
export async function exitProcess(code: number): Promise<never> {
  if (closing.size > 0) await within(GRACE_MS, Promise.all(closing));
  if (closing.size > 0) process.once('exit', () => process.kill(process.pid, 'SIGKILL'));
  process.exit(code);
}
