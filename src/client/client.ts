import { EventEmitter } from 'node:events';
import { hostname, userInfo } from 'node:os';
import type { Duplex } from 'node:stream';
import { now, until, within } from '../base/time.js';
import type { NoteKind } from '../devices/device.js';
import type { Point } from '../devices/track.js';
import type { DisarmReason, Halt, Refusal, Revocation } from '../safety/causes.js';
import {
  encodeMessage,
  MAX_NOTICE_BYTES,
  notice,
  type Notice,
  type NoticeOf,
  PROTOCOL_VERSION,
  readMessages,
  type Request,
} from './protocol/messages.js';
import type { ScanPicture } from './protocol/scans.js';
import { KEPT_LOG_ENTRIES, type LogEntry, type Snapshot, type WireFrame } from './protocol/snapshot.js';
import { causeText } from './wording.js';

const REPLY_TIMEOUT_MS = 4000;
const BEHIND_MS = 2000;
const MAX_UNSENT_BYTES = 16 * 1024;
/** Between two messages, the controller's clock is taken to run this much slower than ours, as NTP can make it. */
const CLOCK_DRIFT = 0.1;

export interface Reply {
  readonly ok: boolean;
  readonly text: string;
  readonly refusal?: Refusal | undefined;
  /** Set when it answers an intent. */
  readonly press?: string | undefined;
}

/** `undefined` when the stream ended without a goodbye. */
export type Bye = NoticeOf<'bye'> | undefined;

interface ClientEvents {
  /** Every valid message, once it has been taken in. */
  notice: [Notice];
  state: [];
  log: [LogEntry];
  frames: [WireFrame[]];
  /** A request without an id was refused. */
  refusal: [Reply];
  /** The controller has ended this client's held motion. */
  halted: [press: string, why: Halt, by: string | undefined];
  /** A client that is not in control has stopped all driving. */
  stopped: [by: string];
  revoked: [program: number, why: Revocation, by: string | undefined];
  note: [device: string, text: string, kind: NoteKind];
  pong: [sentMs: number | undefined];
}

/** The controller is there, and says nothing. */
export class Unanswered extends Error {}

/** How this process is named in causes and the log. */
export function whoAmI(): string {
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
  /** Where each vehicle had been when this client attached. */
  readonly trails = new Map<string, Point[]>();
  /** The latest scan of each vehicle. Each new one makes a new object. */
  scans: Readonly<Record<string, ScanPicture>> = {};
  readonly ended: Promise<Bye>;
  open = true;
  /** The last state was long overdue when it was read: this process had stopped listening. */
  fellBehind = false;
  /** The usual round trip to the controller, where that is measured. */
  transitMs = 0;
  /** How this client is named in causes and the log. */
  name = whoAmI();
  readonly #stream: Duplex;
  readonly #waiting = new Map<number, (reply: Reply) => void>();
  #bye: Bye;
  #lastId = 0;
  /** The controller's clock when it was last read, and ours then. */
  #clock = { theirsMs: -Infinity, oursMs: 0 };
  #stateAt = 0;
  #stateStamp = 0;

  /** `socketPath` is what was dialled, if the stream is a socket of this computer. */
  constructor(
    stream: Duplex,
    readonly socketPath?: string,
  ) {
    super();
    this.#stream = stream;
    stream.on('error', () => {});
    readMessages(stream, notice, MAX_NOTICE_BYTES, (message) => {
      if (!message) return this.#noteUnreadable();
      this.#receive(message);
      this.emit('notice', message);
    });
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

  /** Something that was sent has not left yet. */
  get congested(): boolean {
    return this.#stream.writableLength > 0;
  }

  /** Resolves with the first state, or rejects with the reason. */
  async greet(script: boolean, timeoutMs = 3000, urgent = false): Promise<this> {
    this.send({
      type: 'hello',
      version: PROTOCOL_VERSION,
      name: this.name,
      script,
      ...(urgent && { urgent }),
      ...(!script && { anyDevice: true }),
    });
    await until(timeoutMs, () => this.#stateAt > 0 || !this.open);
    if (this.#stateAt > 0) return this;
    const error = this.open
      ? new Unanswered('the controller does not answer; it may be frozen')
      : new Error(this.#bye?.reason ?? 'the controller ended before it answered');
    this.close();
    throw error;
  }

  /**
   * Now, on the controller's clock. The estimate is never ahead, since it leaves out the time that
   * states take to get here, so a delay in either direction makes a request look old.
   */
  stamp(): number {
    return this.#clock.theirsMs + (now() - this.#clock.oursMs) * (1 - CLOCK_DRIFT);
  }

  /** Disarms, for a reason that the controller words too; one of an earlier release reads only the text. */
  disarm(why: DisarmReason): void {
    this.send({ type: 'disarm', why, cause: causeText({ type: why }) });
  }

  send(request: Request): void {
    const room = request.type === 'estop' ? 2 * MAX_UNSENT_BYTES : MAX_UNSENT_BYTES;
    const { transitMs } = this;
    // The controller learns a client's name from its hello, and an e-stop does not wait for that.
    if (request.type === 'estop' && this.#stateAt === 0) request = { by: this.name, ...request };
    if (request.type === 'enrol') this.name = request.name;
    if (this.#stream.writable && this.#stream.writableLength < room)
      this.#stream.write(
        encodeMessage(transitMs > 0 && 'atMs' in request ? { ...request, transitMs } : request),
      );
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

  /** As `ask`, but resolves with the reply's text and rejects with a refusal. */
  async demand(request: Request): Promise<string> {
    const { ok, text } = await this.ask(request);
    if (!ok) throw new Error(text);
    return text;
  }

  close(): void {
    this.#bye ??= { type: 'bye', reason: 'detached', ok: true, report: [] };
    this.#stream.destroy();
  }

  /** Without this, a controller whose states cannot be read would look frozen for no reason. */
  #noteUnreadable(): void {
    const text = `A message from the controller was not valid, or over ${MAX_NOTICE_BYTES / 1024} KiB; use the same roverdeck at both ends`;
    if (this.log.at(-1)?.text !== text)
      this.#receive({ type: 'log', entry: { wallMs: Date.now(), level: 'warn', text } });
  }

  #readClock(atMs: number): void {
    this.#clock = { theirsMs: Math.max(atMs, this.stamp()), oursMs: now() };
  }

  #receive(message: Notice): void {
    switch (message.type) {
      case 'welcome':
        this.welcome = message;
        this.log = message.log;
        return;
      case 'state':
        this.#readClock(message.atMs);
        this.#stateAt = now();
        this.#stateStamp = message.atMs;
        this.snapshot = message.snapshot;
        this.fellBehind = this.lagMs > BEHIND_MS;
        return void this.emit('state');
      case 'trail':
        return void this.trails.set(
          message.device,
          message.points.map(([xM, yM]) => ({ xM, yM })),
        );
      case 'scan':
        return void (this.scans = { ...this.scans, [message.device]: message.picture });
      case 'log':
        this.log = [...this.log, message.entry].slice(-KEPT_LOG_ENTRIES);
        return void this.emit('log', message.entry);
      case 'pong':
        // No reading is older than its ping. An estimate beyond that is of a clock that has since stood still.
        if (this.stamp() > message.atMs + now() - (message.sentMs ?? -Infinity))
          this.#clock.theirsMs = -Infinity;
        this.#readClock(message.atMs);
        return void this.emit('pong', message.sentMs);
      case 'note':
        return void this.emit('note', message.device, message.text, message.kind);
      case 'revoked':
        return void this.emit('revoked', message.program, message.why, message.by);
      case 'stopped':
        return void this.emit('stopped', message.by);
      case 'halted': {
        const [client, press = ''] = message.press.split(':');
        return void (
          Number(client) === this.welcome.client && this.emit('halted', press, message.why, message.by)
        );
      }
      case 'frames':
        return void this.emit('frames', message.frames);
      case 'reply':
        return void (message.id === undefined
          ? this.emit('refusal', message)
          : this.#waiting.get(message.id)?.(message));
      case 'bye':
        this.#bye = message;
        return this.close();
    }
  }
}
