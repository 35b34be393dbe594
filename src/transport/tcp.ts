import { connect, type Socket } from 'node:net';
import { codeOf, messageOf } from '../base/errors.js';
import { within } from '../base/time.js';
import type { TcpAddress } from './address.js';
import { type Connection, DRAIN_TIMEOUT_MS, HURRIED_RETRY_MS, type Receiver } from './connection.js';
import { addressesOf, lookUpAhead } from './lookup.js';
import { handOver, READ_BYTES } from './pace.js';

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

/**
 * The system repeats an unanswered attempt only after a second. While a stop waits, more are made beside
 * it. The earlier ones stay, since on a slow link they are the first to be answered.
 */
function firstToConnect(attempt: () => Socket, receiver: Receiver): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const sockets: Socket[] = [];
    const settle = (outcome: Socket | Error): void => {
      clearInterval(more);
      clearTimeout(limit);
      for (const socket of sockets.splice(0)) if (socket !== outcome) socket.destroy();
      if (outcome instanceof Error) reject(outcome);
      else resolve(outcome);
    };
    const add = (): void => {
      const socket = attempt();
      sockets.push(socket.on('connect', () => settle(socket)).on('error', settle));
    };
    const timedOut = Object.assign(new Error(), { code: 'ETIMEDOUT' });
    const limit = setTimeout(() => settle(timedOut), CONNECT_TIMEOUT_MS);
    const more = setInterval(() => receiver.hurried?.() && add(), HURRIED_RETRY_MS);
    add();
  });
}

export async function dialTcp({ host, port }: TcpAddress, receiver: Receiver): Promise<Connection> {
  const name = `${host.includes(':') ? `[${host}]` : host}:${port}`;
  const explain = (code: string | undefined, other = ''): string => `${name} ${CAUSES[code ?? ''] ?? other}`;
  const found = await addressesOf(host).catch((error: unknown) => {
    throw new Error(explain(codeOf(error), messageOf(error)));
  });
  const buffer = Buffer.alloc(READ_BYTES);
  let heard = false;
  const attempt = (): Socket => {
    const socket: Socket = connect({
      host,
      port,
      noDelay: true,
      autoSelectFamily: true,
      lookup: (_host, _options, answer) => process.nextTick(answer, null, found),
      onread: {
        buffer,
        // Returning false pauses the socket.
        callback(count): boolean {
          heard = true;
          return handOver(Buffer.from(buffer.subarray(0, count)), receiver, () => socket.resume());
        },
      },
    });
    return socket;
  };
  const socket = await firstToConnect(attempt, receiver).catch((error: unknown) => {
    lookUpAhead({ host, port });
    throw new Error(explain(codeOf(error), messageOf(error)));
  });
  let reason = explain('EPIPE');
  socket.on('error', (error) => (reason = explain(codeOf(error), messageOf(error))));
  const closed = new Promise((resolve) => socket.on('close', resolve));
  socket.on('close', () => receiver.closed(reason));

  return {
    write(bytes) {
      if (socket.writableLength > 0 || !socket.writable) return 0;
      socket.write(bytes);
      return bytes.length;
    },
    discard() {
      // Unsent bytes can be discarded only by a reset. No command was sent if the peer has never answered.
      if (heard) receiver.closed(`${name} stopped answering; check the network and the device`);
      return Promise.resolve();
    },
    async end() {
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
