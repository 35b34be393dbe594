import { accessSync, constants, statSync, writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { codeOf, messageOf } from '../base/errors.js';
import { within } from '../base/time.js';
import { type Connection, DRAIN_TIMEOUT_MS, type Receiver } from './connection.js';
import { watchClose } from './exit.js';
import { describeHolder, holders, lockHolder } from './holders.js';
import { handOver, READ_BYTES, readWaiting } from './pace.js';

export const BAUD_RANGE = [300, 4_000_000] as const;

export interface SerialOptions {
  readonly baudRate: number;
  readonly rtscts?: boolean;
  readonly assertRts?: boolean;
}

export function busy(path: string, pids: readonly number[]): string {
  const who = pids.map(describeHolder).join('; ');
  return `${path} is busy; close the program that has it (${who}), or use "roverdeck attach"`;
}

const OBSTACLES = {
  missing: 'is missing; plug it in, or find its name with "roverdeck doctor"',
  forbidden: 'is forbidden; join the dialout group (sudo usermod -aG dialout $USER) and log in again',
  'not-serial': 'is not a serial port; find the right name with "roverdeck doctor"',
};

export function explainObstacle(path: string, obstacle: keyof typeof OBSTACLES): string {
  return `${path} ${OBSTACLES[obstacle]}`;
}

/** `serialport`'s errors carry no code, so the cause is looked for in the system. */
function explainOpenFailure(path: string, error: unknown): string {
  try {
    if (!statSync(path).isCharacterDevice()) return explainObstacle(path, 'not-serial');
    accessSync(path, constants.R_OK | constants.W_OK);
  } catch (cause) {
    return explainObstacle(path, ['EACCES', 'EPERM'].includes(codeOf(cause) ?? '') ? 'forbidden' : 'missing');
  }
  const pids = holders(path);
  if (pids.length > 0) return busy(path, pids);
  return `${path} is not a serial port, or is busy (${messageOf(error)}); see "roverdeck doctor" and "sudo fuser ${path}"`;
}

/**
 * `serialport` opens, configures and locks the port. Bytes then go straight through its non-blocking
 * descriptor, because its stream would queue old motion and adds a trip through the thread pool.
 */
export async function dialSerial(
  path: string,
  options: SerialOptions,
  receiver: Receiver,
): Promise<Connection> {
  const { SerialPort } = await import('serialport');
  // `serialport` applies its settings before it tries the lock, which would change them under the holder.
  const holder = lockHolder(path);
  if (holder !== undefined) throw new Error(busy(path, [holder]));
  const port = await SerialPort.binding
    .open({ path, baudRate: options.baudRate, rtscts: options.rtscts ?? false })
    .catch((error: unknown) => {
      throw new Error(explainOpenFailure(path, error));
    });
  const ignore = (): void => {};
  const { fd } = port;
  if (!('poller' in port) || fd === null || !isatty(fd)) {
    await port.close();
    throw new Error(explainObstacle(path, 'not-serial'));
  }
  // A pseudo-terminal has no modem lines, and works without them.
  const lines = (): Promise<{ cts: boolean; lowLatency?: boolean }> =>
    port.get().catch(() => ({ cts: true }));
  if (options.assertRts) {
    // `set` would switch a tuned adapter's low latency off unless it is told to keep it.
    const wanted = { rts: true, dtr: true, lowLatency: (await lines()).lowLatency ?? false };
    await port.set(wanted).catch(ignore);
  }

  let open = true;
  const unplugged = (): void => receiver.closed(`${path} was unplugged; plug it in again`);
  const buffer = Buffer.alloc(READ_BYTES);
  const listen = (): void => {
    if (open) port.poller.once('readable', read);
  };
  const read = (pollError: unknown): void => {
    if (!open) return;
    if (pollError) return unplugged();
    let bytes: Buffer | undefined;
    try {
      bytes = readWaiting(fd, buffer);
    } catch {
      return unplugged();
    }
    if (bytes?.length === 0) return unplugged();
    if (!bytes || handOver(bytes, receiver, listen)) listen();
  };
  listen();

  const discard = (): Promise<void> => port.flush().catch(ignore);
  // The kernel lets written bytes leave as it closes. `drain` is never called: with CTS low it never returns.
  const close = async (keepOutput: boolean): Promise<void> => {
    open = false;
    if (!keepOutput || (options.rtscts && !(await lines()).cts)) await discard();
    await port.close().catch(ignore);
  };
  return {
    write(bytes) {
      try {
        return open ? writeSync(fd, bytes) : 0;
      } catch (error) {
        if (codeOf(error) !== 'EAGAIN') queueMicrotask(unplugged);
        return 0;
      }
    },
    discard,
    end: () => within(DRAIN_TIMEOUT_MS, watchClose(close(true))),
    abort: () => watchClose(close(false)),
  };
}
