import { once } from 'node:events';
import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import type { ReadStream } from 'node:tty';
import { startTicker } from '../base/ticker.js';
import { now } from '../base/time.js';
import type { Simulator } from '../devices/simulator.js';

const TICK_HZ = 60;
/** Output to a client that does not read is dropped beyond this. */
const MAX_UNREAD_BYTES = 256 * 1024;

export interface Hosted {
  /** In the form that `--suspension`, `--kmc` and the other device flags take. */
  readonly address: string;
  close(): void;
}

/** The part of node-pty's `open()` that is used here, which its declarations leave out. */
interface PtyPair {
  readonly fd: number;
  readonly ptsName: string;
  readonly master: ReadStream;
  readonly slave: ReadStream;
}

declare module '@lydell/node-pty' {
  export function open(options: object): PtyPair;
}

async function onPty(simulator: Simulator): Promise<Hosted> {
  const pair = (await import('@lydell/node-pty')).open({ encoding: null });
  // node-pty reads the device end itself and would steal replies. Keep that end open, unread and raw.
  const keeper = openSync(pair.ptsName, constants.O_RDWR | constants.O_NOCTTY);
  pair.slave.setRawMode(true);
  pair.slave.destroy();
  const handler = simulator.accept({
    write(bytes) {
      try {
        writeSync(pair.fd, bytes);
      } catch {
        // Nobody is reading: as on a real UART, the bytes are lost.
      }
    },
    close() {},
  });
  pair.master.on('data', (bytes: Buffer) => handler.data(bytes));
  return {
    address: pair.ptsName,
    close() {
      pair.master.destroy();
      closeSync(keeper);
    },
  };
}

async function onLoopback(simulator: Simulator, scheme: string): Promise<Hosted> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    const handler = simulator.accept({
      write: (bytes) => socket.writable && socket.writableLength < MAX_UNREAD_BYTES && socket.write(bytes),
      close: () => socket.resetAndDestroy(),
    });
    socket.on('data', (bytes) => handler.data(bytes));
    socket.on('error', () => {});
    socket.on('close', () => {
      sockets.delete(socket);
      handler.closed?.();
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    address: `${scheme}127.0.0.1:${(server.address() as AddressInfo).port}`,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

/** Serves a simulator on a pseudo-terminal if it is serial and node-pty is installed, or else on loopback TCP. */
export async function host(simulator: Simulator, serial: boolean): Promise<Hosted> {
  const hosted = serial
    ? await onPty(simulator).catch(() => onLoopback(simulator, 'tcp://'))
    : await onLoopback(simulator, '');
  let tickedAt = now();
  const stopTicking = startTicker(TICK_HZ, () => {
    const previous = tickedAt;
    tickedAt = now();
    simulator.tick(tickedAt - previous);
  });
  return {
    address: hosted.address,
    close() {
      stopTicking();
      hosted.close();
    },
  };
}
