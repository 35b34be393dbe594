/** WebSocket over plain bytes, for either end: the upgrade is done here, and the frames by `ws`. */
import type * as Crypto from 'node:crypto';
import { createRequire } from 'node:module';
import type { Writable } from 'node:stream';
import { asBuffer, printable } from '../../base/text.js';

export const MAX_MESSAGE_BYTES = 1024 * 1024;
const MAX_HEAD_BYTES = 8192;
const ACCEPT_SALT = '258EAFA5-E914-47DA-95CA-C5AB0DC85B11';
const OPCODES = { text: 1, pong: 10 };

export type End = 'client' | 'server';

/** The parts of `ws` that are used here, which its declarations leave out. */
interface Framing {
  Receiver: new (options: { isServer: boolean; maxPayload: number }) => Writable;
  Sender: { frame(data: Buffer, options: object): Buffer[] };
}

// Loaded on first use: `ws` brings in Node's HTTP and TLS, which a rig without ROS should not pay for.
const load = createRequire(import.meta.url);
let loaded: Framing | undefined;
const framing = (): Framing => (loaded ??= load('ws') as Framing);
const crypto = (): typeof Crypto => load('node:crypto') as typeof Crypto;

export function preload(): void {
  framing();
  newKey();
}

export function newKey(): string {
  return crypto().randomBytes(16).toString('base64');
}

function acceptFor(key: string): string {
  return crypto().createHash('sha1').update(`${key}${ACCEPT_SALT}`).digest('base64');
}

function head(first: string, ...fields: string[]): Buffer {
  return Buffer.from([first, 'Upgrade: websocket', 'Connection: Upgrade', ...fields, '', ''].join('\r\n'));
}

function field(text: string, name: string): string | undefined {
  return new RegExp(`^${name}: *(\\S+)`, 'im').exec(text)?.[1];
}

export function upgradeRequest(host: string, path: string, key: string): Buffer {
  return head(
    `GET ${path} HTTP/1.1`,
    `Host: ${host}`,
    `Sec-WebSocket-Key: ${key}`,
    'Sec-WebSocket-Version: 13',
  );
}

/** Nothing, if the request is no upgrade. */
export function upgradeResponse(request: string): Buffer | undefined {
  const key = field(request, 'Sec-WebSocket-Key');
  if (key === undefined) return undefined;
  return head('HTTP/1.1 101 Switching Protocols', `Sec-WebSocket-Accept: ${acceptFor(key)}`);
}

/** Why a response does not accept the upgrade, if it does not. */
export function refusal(response: string, key: string): string | undefined {
  if (!/^HTTP\/1\.1 101\b/.test(response)) return `it answered "${printable(response.split('\r')[0]!, 60)}"`;
  return field(response, 'Sec-WebSocket-Accept') === acceptFor(key)
    ? undefined
    : 'it answered with the wrong key';
}

export function frame(from: End, payload: string | Uint8Array, kind: keyof typeof OPCODES = 'text'): Buffer {
  const options = { fin: true, rsv1: false, readOnly: false, opcode: OPCODES[kind], mask: from === 'client' };
  return Buffer.concat(framing().Sender.frame(Buffer.from(payload), options));
}

/** The payload of one whole frame from a client. */
export function payloadOf(bytes: Uint8Array): Buffer | undefined {
  let payload: Buffer | undefined;
  new (framing().Receiver)({ isServer: true, maxPayload: MAX_MESSAGE_BYTES })
    .on('message', (data: Buffer) => (payload = data))
    .on('error', () => {})
    .write(Buffer.from(bytes));
  return payload;
}

export interface Incoming {
  /** The HTTP head that opens the stream. */
  head(text: string): void;
  message(payload: Buffer): void;
  ping(payload: Buffer): void;
  closed(): void;
  /** Nothing after this can be read. */
  broken(fault: 'oversize' | 'garbled'): void;
}

/** Gives the function that takes one connection's bytes, in pieces of any size. */
export function reader(at: End, incoming: Incoming): (bytes: Uint8Array) => void {
  let opening: Buffer | undefined = Buffer.alloc(0);
  const frames = new (framing().Receiver)({ isServer: at === 'server', maxPayload: MAX_MESSAGE_BYTES })
    .on('message', (payload: Buffer) => incoming.message(payload))
    .on('ping', (payload: Buffer) => incoming.ping(payload))
    .on('conclude', () => incoming.closed())
    .on('error', (error: NodeJS.ErrnoException) =>
      incoming.broken(error.code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH' ? 'oversize' : 'garbled'),
    );
  return (bytes) => {
    if (frames.destroyed) return;
    // The receiver unmasks in place, and the sender may still hold these bytes.
    if (!opening) return void frames.write(at === 'server' ? Buffer.from(bytes) : asBuffer(bytes));
    opening = Buffer.concat([opening, bytes]);
    const end = opening.subarray(0, MAX_HEAD_BYTES).indexOf('\r\n\r\n');
    if (end >= 0) {
      const [text, rest] = [opening.toString('latin1', 0, end), opening.subarray(end + 4)];
      opening = undefined;
      incoming.head(text);
      if (rest.length > 0) frames.write(rest);
    } else if (opening.length >= MAX_HEAD_BYTES) {
      frames.destroy();
      incoming.broken('garbled');
    }
  };
}
