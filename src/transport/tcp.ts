import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { codeOf, messageOf } from '../base/errors.js';
import { within } from '../base/time.js';
import type { TcpAddress } from './address.js';
import { type Connection, DRAIN_TIMEOUT_MS, type Receiver } from './connection.js';
import { addressesOf, lookUpAhead } from './lookup.js';
import { AS_IT_COMES, GATHERED, handOver, type Portions, readWaiting } from './pace.js';

const CONNECT_TIMEOUT_MS = 2000;

const CAUSES: Record<string, string> = {
  ECONNREFUSED: 'refused the connection; check that it is running, and the port',
  ECONNRESET: 'reset the connection; check its power, and that the port is its own',
  EPIPE: 'closed the connection; check that it is running and has a slot free',
  ENOTFOUND: 'is not a known host; check the name',
  EAI_AGAIN: 'could not be looked up; check the name and the network',
  EHOSTUNREACH: 'is unreachable; check the cable and the address',
  ENETUNREACH: 'is unreachable; check the cable and the address',
  ETIMEDOUT: 'does not answer; check its power, the cable and the address',
};

/** Node has no public way to read a socket at once. Without its descriptor, input is never held. */
function descriptorOf(socket: Socket): number | undefined {
  const fd = (socket as { _handle?: { fd?: number } })._handle?.fd ?? -1;
  return fd >= 0 ? fd : undefined;
}

export async function dialTcp({ host, port }: TcpAddress, receiver: Receiver): Promise<Connection> {
  const name = `${host.includes(':') ? `[${host}]` : host}:${port}`;
  const explain = (code: string | undefined, other = ''): string => `${name} ${CAUSES[code ?? ''] ?? other}`;
  const found = await addressesOf(host).catch((error: unknown) => {
    throw new Error(explain(codeOf(error), messageOf(error)));
  });
  const buffer = Buffer.alloc(GATHERED.readBytes);
  let heard = false;
  let held = false;
  let handingOver = false;
  const socket = connect({
    host,
    port,
    noDelay: true,
    autoSelectFamily: true,
    lookup: (_host, _options, answer) => process.nextTick(answer, null, found),
    onread: {
      buffer: buffer.subarray(0, AS_IT_COMES.readBytes),
      callback: (count): boolean => deliver(Buffer.from(buffer.subarray(0, count)), AS_IT_COMES),
    },
  });
  let reason = explain('EPIPE');
  socket.on('error', (error) => (reason = explain(codeOf(error), messageOf(error))));
  const connected = await within(CONNECT_TIMEOUT_MS, once(socket, 'connect')).catch(() => null);
  if (!connected) {
    socket.destroy();
    lookUpAhead({ host, port });
    throw new Error(connected === null ? reason : explain('ETIMEDOUT'));
  }
  const closed = new Promise((resolve) => socket.on('close', resolve));
  socket.on('close', () => receiver.closed(reason));

  function deliver(bytes: Buffer, portions: Portions): boolean {
    heard = handingOver = true;
    handingOver = !handOver(bytes, receiver, goOn, portions);
    return !handingOver && !held;
  }

  /** After a rest in a flood, more is probably waiting. */
  function goOn(): void {
    handingOver = false;
    if (held) read();
    else socket.resume();
  }

  function read(): void {
    const fd = descriptorOf(socket);
    if (!held || handingOver || fd === undefined) return;
    let bytes: Buffer | undefined;
    try {
      bytes = readWaiting(fd, buffer);
    } catch (error) {
      return receiver.closed(explain(codeOf(error), messageOf(error)));
    }
    if (bytes?.length === 0) receiver.closed(reason);
    else if (bytes && deliver(bytes, GATHERED)) socket.resume();
  }

  function hold(wanted: boolean): void {
    if (held === wanted || descriptorOf(socket) === undefined) return;
    held = wanted;
    if (held) socket.pause();
    else if (!handingOver) socket.resume();
  }

  return {
    intake: { hold, read },
    write(bytes) {
      if (socket.writableLength > 0 || !socket.writable) return 0;
      socket.write(bytes);
      return bytes.length;
    },
    discard() {
      // Only a reset empties a socket. One that has never been answered has carried no command.
      if (heard) receiver.closed(`${name} stopped answering; check the network and the device`);
      return Promise.resolve();
    },
    async end() {
      hold(false);
      socket.end();
      await within(DRAIN_TIMEOUT_MS, closed);
      socket.destroy();
    },
    async abort() {
      // A reset makes the kernel forget unsent commands, which a plain close would deliver later.
      if (socket.writable) socket.resetAndDestroy();
      else socket.destroy();
      await closed;
    },
  };
}
