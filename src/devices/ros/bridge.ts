import { now } from '../../base/time.js';
import { parseAddress } from '../../transport/address.js';
import type { Link } from '../../transport/link.js';
import { decode, DEFAULT_PORT, encode, SERVICES } from './protocol.js';
import { frame, MAX_MESSAGE_BYTES, newKey, reader, refusal, upgradeRequest } from './websocket.js';

const LOST_MS = 1000;
/** The first answer waits for the bridge to load its message types, and nothing can be moving yet. */
const FIRST_ANSWER_MS = 5000;
const FIX = 'check that rosbridge_websocket listens there';

interface BridgeEvents {
  /** The upgrade was accepted. */
  open(): void;
  received(frame: Uint8Array, valid: boolean): void;
  /** Returns whether the message made sense. */
  published(topic: string, msg: unknown): boolean;
  complained(text: string): void;
}

interface Call {
  readonly id: number;
  readonly sentAt: number;
  readonly passed: ((answered: boolean) => void) | undefined;
}

/**
 * A conversation with rosbridge. It acknowledges no publication, but it works in order, so the answer
 * to a service call, even a failure, shows that it has dealt with all that was sent before the call.
 */
export class Bridge {
  roundTripMs: number | null = null;
  calledAt = -Infinity;
  #read: ((bytes: Uint8Array) => void) | undefined;
  #upgraded = false;
  #lastId = 0;
  #unanswered: Call[] = [];
  /** Answers may overtake each other, so each service's latest question is kept until its own comes. */
  readonly #questions = new Map<string, { id: number; answer: (values: unknown) => void }>();
  #deadline: NodeJS.Timeout | undefined;

  constructor(
    private readonly link: Link,
    private readonly address: string,
    private readonly events: BridgeEvents,
  ) {
    link.on('open', () => this.#upgrade());
    link.on('data', (bytes) => this.#read?.(bytes));
    link.on('down', () => this.reset());
  }

  send(json: string): boolean {
    return this.#upgraded && this.link.write(frame('client', json));
  }

  /** `passed` learns whether the bridge got as far as this point in what was sent. */
  probe(passed?: Call['passed']): void {
    if (!this.#call(SERVICES.time, {}, passed)) passed?.(false);
  }

  /** `answer` gets undefined if the service failed, or is not there. */
  ask(service: string, args: object, answer: (values: unknown) => void): boolean {
    this.#questions.set(service, { id: this.#lastId + 1, answer });
    return this.#call(service, args, undefined);
  }

  reset(): void {
    clearTimeout(this.#deadline);
    this.#read = this.#deadline = undefined;
    this.#upgraded = false;
    this.roundTripMs = null;
    this.#questions.clear();
    for (const call of this.#unanswered.splice(0)) call.passed?.(false);
  }

  #call(service: string, args: object, passed: Call['passed']): boolean {
    const id = ++this.#lastId;
    if (!this.send(encode.call(id, service, args))) return false;
    this.calledAt = now();
    if (this.#unanswered.push({ id, sentAt: now(), passed }) === 1) this.#watch();
    return true;
  }

  #watch(): void {
    clearTimeout(this.#deadline);
    const [oldest] = this.#unanswered;
    if (!oldest) return;
    const limitMs = this.roundTripMs === null ? FIRST_ANSWER_MS : LOST_MS;
    this.#giveUpIn(
      oldest.sentAt + limitMs - now(),
      `the bridge has not answered for ${limitMs / 1000} s; check the network and the robot's load`,
    );
  }

  #giveUpIn(ms: number, reason: string): void {
    this.#deadline = setTimeout(() => this.link.drop(reason), ms);
  }

  #upgrade(): void {
    const key = newKey();
    const fail = (reason: string, bytes = ''): void => {
      if (this.#read !== read) return;
      this.events.received(Buffer.from(bytes, 'latin1'), false);
      this.link.drop(`${this.address} ${reason}`);
    };
    const read = reader('client', {
      head: (text) => {
        const refused = refusal(text, key);
        if (refused) return fail(`is no WebSocket: ${refused}; ${FIX}`, text);
        clearTimeout(this.#deadline);
        this.#upgraded = true;
        this.events.received(Buffer.from(text, 'latin1'), true);
        this.events.open();
      },
      message: (payload) => this.#read === read && this.events.received(payload, this.#take(payload)),
      ping: (payload) => this.#read === read && this.link.write(frame('client', payload, 'pong')),
      closed: () =>
        this.#read === read && this.link.drop(`${this.address} closed the WebSocket; see the bridge's log`),
      broken: (fault) =>
        fail(
          fault === 'oversize'
            ? `sent a message of over ${MAX_MESSAGE_BYTES / 1024 ** 2} MiB; check the topic names in [ros]`
            : `sent bytes that are not WebSocket; ${FIX}`,
        ),
    });
    this.#read = read;
    this.#giveUpIn(FIRST_ANSWER_MS, `${this.address} does not answer as a WebSocket; ${FIX}`);
    const address = parseAddress(this.address, DEFAULT_PORT);
    if (!('host' in address)) return;
    const { host, port, resource = '/' } = address;
    this.link.write(
      upgradeRequest(`${host.includes(':') ? `[${host.split('%')[0]}]` : host}:${port}`, resource, key),
    );
  }

  #take(payload: Uint8Array): boolean {
    const message = decode(payload);
    if (message?.op === 'publish') return this.events.published(message.topic, message.msg);
    if (message?.op === 'error') this.events.complained(message.text);
    if (message?.op !== 'response') return message !== undefined;
    const passed = this.#unanswered.splice(0, this.#unanswered.findIndex(({ id }) => id === message.id) + 1);
    if (passed.length > 0) this.roundTripMs = now() - passed.at(-1)!.sentAt;
    this.#watch();
    for (const call of passed) call.passed?.(true);
    for (const [service, { id, answer }] of this.#questions) {
      if (id !== message.id) continue;
      this.#questions.delete(service);
      answer(message.values);
    }
    return message.id <= this.#lastId;
  }
}
