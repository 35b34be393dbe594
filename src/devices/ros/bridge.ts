/**
 * The connection that carries commands and readings, watched with WebSocket pings. It carries no service
 * call, because a bridge holds up all that follows a call until that is answered, which may be never.
 */
import { now } from '../../base/time.js';
import { parseAddress, type TcpAddress } from '../../transport/address.js';
import type { Link } from '../../transport/link.js';
import { decode, DEFAULT_PORT } from './protocol.js';
import { BridgeSocket } from './websocket.js';

const LOST_MS = 1000;
/** A bridge may be slow to take on a client, and nothing can be moving yet. */
const FIRST_ANSWER_MS = 5000;
/** With more input than this in a second or two, an answer that is late is probably waiting behind it. */
const FLOOD_BYTES = 500_000;

interface BridgeEvents {
  /** The upgrade was accepted. */
  open(): void;
  /** The upgrade has had no answer for a while. */
  slow(reason: string): void;
  /** A ping was answered. */
  answered(): void;
  received(frame: Uint8Array, valid: boolean): void;
  /** Returns whether the message made sense. */
  published(topic: string, msg: unknown, bytes: number): boolean;
  complained(text: string): void;
}

export function bridgeAddress(text: string): TcpAddress {
  return parseAddress(text, DEFAULT_PORT) as TcpAddress;
}

export class Bridge {
  /** Null until a ping has been answered on this connection. */
  roundTripMs: number | null = null;
  /** Pings are numbered. The bridge has received all that was sent before this one. */
  answeredPing = 0;
  #lastPing = 0;
  #unanswered: { readonly id: number; readonly sentAt: number }[] = [];
  /** What has come lately, and the topic of the largest message in it. */
  #input = { since: 0, bytes: 0, largest: 0, topic: '' };
  #socket: BridgeSocket | undefined;
  #deadline: NodeJS.Timeout | undefined;

  constructor(
    private readonly link: Link,
    private readonly address: string,
    private readonly events: BridgeEvents,
  ) {
    link.on('open', () => this.#upgrade());
    link.on('data', (bytes) => this.#socket?.read(bytes));
    link.on('down', () => this.reset());
  }

  get isOpen(): boolean {
    return this.#socket?.isOpen ?? false;
  }

  /** Why the bridge seems not to answer, if a ping has waited for long. */
  get delay(): string | undefined {
    if (now() - (this.#unanswered[0]?.sentAt ?? Infinity) < LOST_MS / 2) return undefined;
    const { bytes, topic } = this.#input;
    return bytes > FLOOD_BYTES
      ? `the bridge sends more than can be read, most of all on ${topic}; publish less there, or use another topic`
      : "the bridge has stopped answering; check the network and the robot's load";
  }

  send(json: string): boolean {
    return this.#socket?.send(json) ?? false;
  }

  /** Returns the ping's number, if the link took it. */
  ping(): number | undefined {
    const id = ++this.#lastPing;
    if (!this.#socket?.ping(id)) return undefined;
    if (this.#unanswered.push({ id, sentAt: now() }) === 1) this.#watch();
    return id;
  }

  reset(): void {
    clearTimeout(this.#deadline);
    this.#socket?.end();
    this.#socket = undefined;
    this.roundTripMs = null;
    this.#unanswered = [];
  }

  #watch(): void {
    clearTimeout(this.#deadline);
    const [oldest] = this.#unanswered;
    if (!oldest) return;
    const limitMs = this.roundTripMs === null ? FIRST_ANSWER_MS : LOST_MS;
    this.#deadline = setTimeout(() => this.link.drop(this.delay!), oldest.sentAt + limitMs - now());
  }

  #upgrade(): void {
    const { link, address, events } = this;
    const mute = `${address} takes the connection but does not answer; check that rosbridge_websocket runs there, and the robot's load`;
    this.#deadline = setTimeout(() => {
      this.#deadline = setTimeout(() => link.drop(mute), FIRST_ANSWER_MS - LOST_MS);
      events.slow(mute);
    }, LOST_MS);
    this.#socket = new BridgeSocket(link, bridgeAddress(address), {
      open: () => {
        clearTimeout(this.#deadline);
        events.open();
      },
      message: (payload) => events.received(payload, this.#take(payload)),
      pong: (id, frame) => {
        this.#takePong(id);
        events.received(frame, true);
      },
      failed(reason, garbled) {
        if (garbled) events.received(Buffer.alloc(0), false);
        link.drop(`${address} ${reason}`);
      },
    });
  }

  #takePong(id: number): void {
    const answered = this.#unanswered.splice(0, this.#unanswered.findIndex((ping) => ping.id === id) + 1);
    if (answered.length === 0) return;
    this.answeredPing = id;
    this.roundTripMs = now() - answered.at(-1)!.sentAt;
    if (now() - this.#input.since > LOST_MS) this.#input = { since: now(), bytes: 0, largest: 0, topic: '' };
    this.#watch();
    this.events.answered();
  }

  #take(payload: Uint8Array): boolean {
    const message = decode(payload);
    if (message?.op === 'error') this.events.complained(message.text);
    if (message?.op !== 'publish') return message !== undefined;
    this.#input.bytes += payload.length;
    if (payload.length > this.#input.largest)
      Object.assign(this.#input, { largest: payload.length, topic: message.topic.slice(0, 100) });
    return this.events.published(message.topic, message.msg, payload.length);
  }
}
