import { EventEmitter } from 'node:events';
import { hostname, userInfo } from 'node:os';
import type { Duplex } from 'node:stream';
import { now, until, within } from '../base/time.js';
import {
  encodeMessage,
  MAX_NOTICE_BYTES,
  notice,
  type Notice,
  type NoticeOf,
  PROTOCOL_VERSION,
  readMessages,
  type Request,
} from './messages.js';
import { KEPT_LOG_ENTRIES, type LogEntry, type Snapshot, type WireFrame } from './snapshot.js';

const REPLY_TIMEOUT_MS = 4000;
const BEHIND_MS = 2000;
const MAX_UNSENT_BYTES = 16 * 1024;
/** The most by which two machines' clocks are taken to differ in rate. */
const CLOCK_DRIFT = 0.001;

export interface Reply {
  readonly ok: boolean;
  readonly text: string;
}

/** `undefined` when the stream ended without a goodbye. */
export type Bye = NoticeOf<'bye'> | undefined;

interface ClientEvents {
  state: [];
  log: [LogEntry];
  frames: [WireFrame[]];
  /** A request without an id was refused. */
  refusal: [text: string];
}

function whoAmI(): string {
  try {
    return `${userInfo().username}@${hostname()} (${process.pid})`;
  } catch {
    return `${hostname()} (${process.pid})`;
  }
}

/** One attachment to a controller, over its socket or through ssh. */
export class Client extends EventEmitter<ClientEvents> {
  /** Both are set once `greet` has resolved. */
  welcome!: NoticeOf<'welcome'>;
  snapshot!: Snapshot;
  log: readonly LogEntry[] = [];
  readonly ended: Promise<Bye>;
  open = true;
  /** The last state was long overdue when it was read: this process had stopped listening. */
  fellBehind = false;
  readonly #stream: Duplex;
  readonly #waiting = new Map<number, (reply: Reply) => void>();
  #bye: Bye;
  #lastId = 0;
  #offsetMs = -Infinity;
  #stateAt = 0;
  #stateStamp = 0;

  constructor(stream: Duplex) {
    super();
    this.#stream = stream;
    stream.on('error', () => {});
    readMessages(stream, notice, MAX_NOTICE_BYTES, (message) => message && this.#receive(message));
    this.ended = new Promise((resolve) => {
      stream.on('close', () => {
        this.open = false;
        for (const answer of this.#waiting.values())
          answer({ ok: false, text: this.#bye?.reason ?? 'the controller is gone' });
        resolve(this.#bye);
      });
    });
  }

  get inControl(): boolean {
    return this.snapshot.holder?.client === this.welcome.client;
  }

  /** The age of the snapshot, including any time that it spent held up on the way. */
  get lagMs(): number {
    return this.stamp() - this.#stateStamp;
  }

  /** The time since a state was last read, however old that state was. */
  get silentMs(): number {
    return now() - this.#stateAt;
  }

  /** Resolves with the first state, or rejects with the reason. */
  async greet(script: boolean, timeoutMs = 3000): Promise<this> {
    this.send({ type: 'hello', version: PROTOCOL_VERSION, name: whoAmI(), script });
    await until(timeoutMs, () => this.#stateAt > 0 || !this.open);
    if (this.#stateAt > 0) return this;
    const reason = this.#bye?.reason ?? 'the controller does not answer; it may be frozen';
    this.close();
    throw new Error(reason);
  }

  /**
   * Now, on the controller's clock. The estimate is never ahead, since it leaves out the time that
   * states take to get here, so a delay in either direction makes a request look old.
   */
  stamp(): number {
    return now() + this.#offsetMs;
  }

  send(request: Request): void {
    const room = request.type === 'estop' ? 2 * MAX_UNSENT_BYTES : MAX_UNSENT_BYTES;
    if (this.#stream.writable && this.#stream.writableLength < room)
      this.#stream.write(encodeMessage(request));
  }

  async ask(request: Request, timeoutMs = REPLY_TIMEOUT_MS): Promise<Reply> {
    if (!this.open) return { ok: false, text: 'the controller is gone' };
    const id = ++this.#lastId;
    const answered = new Promise<Reply>((resolve) => this.#waiting.set(id, resolve));
    this.send({ ...request, id });
    const reply = await within(timeoutMs, answered);
    this.#waiting.delete(id);
    return reply ?? { ok: false, text: 'the controller does not answer' };
  }

  close(): void {
    this.#bye ??= { type: 'bye', reason: 'detached', ok: true, report: [] };
    this.#stream.destroy();
  }

  #receive(message: Notice): void {
    switch (message.type) {
      case 'welcome':
        this.welcome = message;
        this.log = message.log;
        return;
      case 'state':
        this.#offsetMs = Math.max(
          message.atMs - now(),
          this.#offsetMs - (now() - this.#stateAt) * CLOCK_DRIFT,
        );
        this.#stateAt = now();
        this.#stateStamp = message.atMs;
        this.snapshot = message.snapshot;
        this.fellBehind = this.lagMs > BEHIND_MS;
        return void this.emit('state');
      case 'log':
        this.log = [...this.log, message.entry].slice(-KEPT_LOG_ENTRIES);
        return void this.emit('log', message.entry);
      case 'frames':
        return void this.emit('frames', message.frames);
      case 'reply':
        return void (message.id === undefined
          ? this.emit('refusal', message.text)
          : this.#waiting.get(message.id)?.(message));
      case 'bye':
        this.#bye = message;
        return this.close();
    }
  }
}
