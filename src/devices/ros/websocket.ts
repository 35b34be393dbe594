/** A WebSocket client on a `Link`. The protocol is `ws`'s; the link still takes each frame whole or refuses it. */
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { Duplex, type Writable } from 'node:stream';
import type * as Ws from 'ws';
import { codeOf } from '../../base/errors.js';
import { printable } from '../../base/text.js';
import type { TcpAddress } from '../../transport/address.js';
import type { Link } from '../../transport/link.js';

export const MAX_MESSAGE_BYTES = 1024 * 1024;
const [PING, PONG] = [0x89, 0x8a];
const FIX = 'check that rosbridge_websocket listens there, and whether it needs ws:// or wss://';

/** Its declarations leave `Receiver` out. */
type Library = typeof Ws & { Receiver: new (options: { isServer: boolean }) => Writable };

let loaded: Library | undefined;

/** Loaded on first use: `ws` brings in Node's HTTP and TLS, which a rig without ROS should not pay for. */
export function ws(): Library {
  return (loaded ??= createRequire(import.meta.url)('ws') as Library);
}

/** A stream for `ws` to use as its socket. Each frame goes straight to `write`, so it holds nothing back. */
export function streamTo(write: (bytes: Buffer) => void, destroyed: () => void = () => {}): Duplex {
  return new Duplex({
    read() {},
    writev(chunks, done) {
      write(Buffer.concat(chunks.map(({ chunk }) => chunk as Buffer)));
      done();
    },
    destroy(error, done) {
      destroyed();
      done(error);
    },
    final(done) {
      done();
      this.destroy();
    },
  });
}

export interface SocketEvents {
  open(): void;
  message(payload: Buffer): void;
  /** `frame` is the pong as it came. */
  pong?(id: number, frame: Buffer): void;
  /** Nothing after this can be read. `garbled` tells bytes that made no sense from an orderly close. */
  failed(reason: string, garbled: boolean): void;
}

function explain(error: Error): string {
  const code = codeOf(error) ?? '';
  if (code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH')
    return `sent a message of over ${MAX_MESSAGE_BYTES / 1024 ** 2} MiB; check the topic names in its settings`;
  if (/^(WS_ERR|HPE)_/.test(code)) return `sent bytes that are not WebSocket; ${FIX}`;
  return `is no WebSocket (${printable(error.message, 80)}); ${FIX}`;
}

/** One connection's WebSocket. Make it when the link has opened, and `end` it when the link is down. */
export class BridgeSocket {
  readonly #socket: Ws.WebSocket;
  readonly #stream: Duplex;
  #taken = false;
  #ended = false;

  constructor(link: Link, { host, port, resource = '/' }: TcpAddress, events: SocketEvents) {
    this.#stream = streamTo((bytes) => (this.#taken = !this.#ended && link.write(bytes)));
    // The link has done any TLS already.
    const url = `ws://${host.includes(':') ? `[${host.split('%')[0]}]` : host}:${port}${resource}`;
    const createConnection = (): Socket => this.#stream as Socket;
    const options = { createConnection, maxPayload: MAX_MESSAGE_BYTES, perMessageDeflate: false };
    this.#socket = new (ws().WebSocket)(url, options)
      .on('open', () => this.#ended || events.open())
      .on('message', (payload: Buffer) => this.#ended || events.message(payload))
      .on('pong', (id) => {
        if (!this.#ended) events.pong?.(Number(String(id)), Buffer.from([PONG, id.length, ...id]));
      })
      .on('error', (error) => this.#ended || events.failed(explain(error), true))
      .on('close', () => this.#ended || events.failed("closed the WebSocket; see the bridge's log", false));
  }

  get isOpen(): boolean {
    return !this.#ended && this.#socket.readyState === this.#socket.OPEN;
  }

  /** Takes the link's bytes, in pieces of any size. */
  read(bytes: Uint8Array): void {
    if (!this.#stream.destroyed) this.#stream.push(bytes);
  }

  /** Tells whether the link took it. What it refuses is never sent. */
  send(text: string): boolean {
    return this.#write(() => this.#socket.send(text));
  }

  ping(id: number): boolean {
    return this.#write(() => this.#socket.ping(String(id)));
  }

  end(): void {
    this.#ended = true;
    this.#socket.terminate();
  }

  #write(write: () => void): boolean {
    this.#taken = false;
    if (this.isOpen) write();
    return this.#taken;
  }
}

export function controlFrameName([first]: Uint8Array): string | undefined {
  return first === PING ? 'ping' : first === PONG ? 'pong' : undefined;
}

/** The payload of one whole frame from a client. */
export function payloadOf(bytes: Uint8Array): Buffer | undefined {
  let payload: Buffer | undefined;
  new (ws().Receiver)({ isServer: true })
    .on('message', (data: Buffer) => (payload = data))
    .on('error', () => {})
    .write(Buffer.from(bytes));
  return payload;
}
