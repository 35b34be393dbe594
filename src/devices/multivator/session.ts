import { LineSplitter } from '../../base/lines.js';
import { clamp } from '../../base/range.js';
import { printable } from '../../base/text.js';
import { every } from '../../base/ticker.js';
import { now } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import type { Delivery, Listener } from '../device.js';
import { answers, isRefusal, MAKE_SAFE, read } from './protocol.js';

const REPLY_TIMEOUT_MS = 1000;
const PROBE_EVERY_MS = 250;
const CHECK_EVERY_MS = 50;
/** Motion is not sent behind a request that has waited this long. */
const BACKED_UP_MS = 250;
const MAX_IN_FLIGHT = 64;
const MAX_REPLY_BYTES = 256;
/** More lines than this in a second that answer nothing, and no reply can be trusted. */
const MAX_STRAY_LINES = 500;
/**
 * Sent after each stop. A stop's reply is an empty line, which noise can fake, so this must be answered in
 * order too.
 */
const WITNESS = 'GetState Mode';
const OVERLONG = Buffer.from(`(a line of over ${MAX_REPLY_BYTES} bytes)`);
const WATCHDOG_QUERY = 'GetState Configuration[KeepAliveTimeout]';
const UNANSWERED = 'left a message unanswered for 1 s; check its power and the cable';
const FLOODING =
  'floods the link with lines that answer nothing; check that it is a multivator, and restart it';

/** The board answered, but not with what was asked for. */
export class Refused extends Error {
  constructor(readonly reply: string) {
    super(`the board answered "${printable(reply, 80)}"`);
  }
}

interface InFlight {
  readonly line: string;
  readonly sentAt: number;
  resolve(reply: string): void;
  reject(error: Error): void;
}

/**
 * One ordered conversation with the board. Nothing waits on this side: each request is written at
 * once and replies are matched in order, so an `Estop` is never behind anything but the wire.
 */
export class Session {
  /** The board's watchdog, as last read. */
  watchdogMs: number | null = null;
  sentAt = 0;
  roundTripMs = 0;
  readonly #link: Link;
  readonly #observer: Listener;
  #lines = new LineSplitter(MAX_REPLY_BYTES);
  #inFlight: InFlight[] = [];
  #phase: 'closed' | 'probing' | 'aligning' | 'ready' = 'closed';
  #openedAt = 0;
  #stopChecks: (() => void) | undefined;
  #estopOwed = false;
  /** Counts replies that did not fit the oldest request. */
  #misfits = 0;
  #strays = { count: 0, sinceMs: 0 };

  constructor(link: Link, observer: Listener) {
    this.#link = link;
    this.#observer = observer;
    link.on('open', () => {
      this.#lines = new LineSplitter(MAX_REPLY_BYTES);
      this.#phase = 'probing';
      this.#openedAt = now();
      this.#strays = { count: 0, sinceMs: now() };
      this.#probe();
      this.#stopChecks = every(CHECK_EVERY_MS, () => this.#check());
    });
    link.on('data', (chunk) => {
      for (const bytes of this.#lines.push(chunk))
        if (this.#phase !== 'closed') this.#receive(bytes ?? OVERLONG);
    });
    link.on('down', (reason) => {
      this.#estopOwed ||= this.ready;
      this.dispose(reason);
    });
  }

  get ready(): boolean {
    return this.#phase === 'ready';
  }

  /** Resolves with a well-formed, successful reply. `moves` refuses to send into a backed-up link. */
  request(line: string, moves = false): Promise<string> {
    return new Promise((resolve, reject) => {
      if (!this.ready) throw new Error('the multivator is not connected');
      const backedUp = this.#oldestWaitMs() > BACKED_UP_MS || this.#inFlight.length >= MAX_IN_FLIGHT / 2;
      const isStop = line === 'Estop' || line === WITNESS || MAKE_SAFE.includes(line);
      const full = this.#inFlight.length >= (isStop ? 2 : 1) * MAX_IN_FLIGHT;
      if ((moves && backedUp) || full || !this.#write(line))
        throw new Error('the link is backed up; nothing was sent');
      this.#inFlight.push({ line, sentAt: now(), resolve, reject });
    });
  }

  /** Sends queries in one write. Resolves once none is awaited any more, with all the replies or with none. */
  async askTogether(lines: readonly string[]): Promise<string[]> {
    if (!this.ready || !this.#write(...lines)) throw new Error('the link is closed or backed up');
    const sentAt = now();
    const replies = lines.map(
      (line) =>
        new Promise<string>((resolve, reject) => this.#inFlight.push({ line, sentAt, resolve, reject })),
    );
    // A further query now would have its answer taken for a lost one, and hide the loss.
    await Promise.allSettled(replies);
    return Promise.all(replies);
  }

  /** Sends stopping lines, and tells whether the board's own answers show that it took them all. */
  async deliver(lines: readonly string[]): Promise<Delivery> {
    const misfits = this.#misfits;
    const results = await Promise.allSettled([...lines, WITNESS].map((line) => this.request(line)));
    const inStep = misfits === this.#misfits && results.every(({ status }) => status === 'fulfilled');
    return inStep ? 'acknowledged' : 'undelivered';
  }

  makeSafe(): Promise<Delivery> {
    return this.deliver(MAKE_SAFE);
  }

  /** Outputs stay set through the e-stop and would resume at its reset, so make-safe follows it. */
  async estop(): Promise<Delivery> {
    this.#estopOwed = true;
    if (!this.ready) this.#write('Estop');
    const delivery = await this.deliver(['Estop', ...MAKE_SAFE]);
    if (delivery === 'acknowledged') this.#estopOwed = false;
    return delivery;
  }

  dispose(reason = 'the connection was closed'): void {
    this.#stopChecks?.();
    this.#phase = 'closed';
    for (const request of this.#inFlight.splice(0)) request.reject(new Error(reason));
  }

  #write(...lines: readonly string[]): boolean {
    const sent = this.#link.write(...lines.map((line) => Buffer.from(`${line}\n`)));
    if (sent) this.sentAt = now();
    return sent;
  }

  /**
   * A probe keeps the board's watchdog from tripping even if its replies are lost, so an owed e-stop is sent
   * with each.
   */
  #probe(): void {
    this.#write('GetState Mode');
    if (this.#estopOwed) this.#write('Estop');
  }

  #oldestWaitMs(): number {
    return now() - (this.ready ? (this.#inFlight[0]?.sentAt ?? now()) : this.#openedAt);
  }

  #giveUp(reason: string): void {
    if (this.ready) this.#write('Estop');
    this.#link.drop(reason);
  }

  #check(): void {
    const idleMs = now() - this.sentAt;
    if (now() - this.#strays.sinceMs >= 1000) this.#strays = { count: 0, sinceMs: now() };
    if (this.#oldestWaitMs() >= REPLY_TIMEOUT_MS) {
      this.#giveUp(UNANSWERED);
    } else if (this.#phase === 'probing' && idleMs >= PROBE_EVERY_MS) {
      this.#probe();
    } else if (
      this.ready &&
      this.#inFlight.length === 0 &&
      idleMs >= clamp((this.watchdogMs ?? 0) / 3, 50, 900)
    ) {
      // Only when no reply is awaited. If that reply were lost, this one's answer would be mistaken for it.
      this.request('KeepAlive').catch(() => {});
    }
  }

  #receive(bytes: Buffer): void {
    const reply = bytes.toString('latin1').replace(/\r?\n$/, '');
    if (this.#inFlight.length === 0 && ++this.#strays.count > MAX_STRAY_LINES) return this.#giveUp(FLOODING);
    if (!this.ready) {
      this.#observer.received(bytes, bytes !== OVERLONG);
      return this.#greet(reply);
    }
    const request = this.#inFlight.shift();
    const good = request !== undefined && answers(request.line, reply);
    const fits = good || (request !== undefined && isRefusal(reply));
    if (!fits) this.#misfits++;
    this.#observer.received(bytes, fits);
    if (!request) return;
    this.roundTripMs = now() - request.sentAt;
    if (!good) return request.reject(new Refused(reply));
    if (request.line === WATCHDOG_QUERY) this.watchdogMs = Number(reply);
    request.resolve(reply);
  }

  /**
   * A departed client's half-written line can swallow a probe or draw two replies. So after a mode
   * has come back, a sprayer's state, which no earlier reply looks like, marks where matching starts.
   */
  #greet(reply: string): void {
    if (this.#phase === 'probing' && read.mode(reply)) {
      this.#phase = 'aligning';
      this.#write('GetState Sprayer[0]');
    } else if (this.#phase === 'aligning' && read.sprayer(reply)) {
      this.#phase = 'ready';
      if (this.#estopOwed) void this.estop();
      this.request(WATCHDOG_QUERY).catch(() => {});
      this.#observer.up();
    }
  }
}
