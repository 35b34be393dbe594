import { startTicker } from '../../base/ticker.js';
import { now, until } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import type { Listener } from '../device.js';
import type { Message } from './messages.js';
import type { StreamOptions } from './options.js';
import { decode, encode, Framer, isPlausible } from './protocol.js';
import { type Asked, Unanswered } from './unanswered.js';

const SILENCE_MS = 300;
/** Once a request has waited this long, only probes are sent. That limits how much motion can queue ahead of a stop. */
const WINDOW_MS = 100;
const PROBE_EVERY_MS = 100;
/** Enough to bring the list of unanswered requests back in step. */
const QUICK_PROBES = 3;
/**
 * A tick this late means that this process stalled. Up to MOST_EXCUSED_MS of that does not count as the
 * board's silence.
 */
const STALL_MS = 50;
const MOST_EXCUSED_MS = 700;
const ZERO = encode.control(0, 0);
const SPEED = encode.speedRequest();

const TROUBLES = {
  silent: 'no speed replies; check its power, the RTS/CTS wiring and the baud rate (115200 or 1000000)',
  late: 'its replies come too late; lower control_rate_hz, or check the link',
  starved: 'this computer was too busy to hear its replies; close other programs',
};

export interface StreamObserver extends Listener {
  /** `probed` marks the reply to a request that the stream made for itself. */
  message(message: Message, probed: boolean): void;
  /** Frames that must go with every stop. */
  alsoStop?(): Uint8Array[];
}

/** The 0xA5 stream and the polls, shared by the console's adapter and the library's Driver. */
export class ControlStream {
  readonly #link: Link;
  readonly #options: StreamOptions;
  readonly #observer: StreamObserver;
  readonly #unanswered = new Unanswered();
  #framer = new Framer('board');
  #stopTickers: (() => void)[] = [];
  #command: { frame: Uint8Array | null; untilMs: number } | undefined;
  #board: 'unheard' | 'answering' | keyof typeof TROUBLES = 'unheard';
  /** When the last timely reply came, how long this process has stalled since, and the late replies since. */
  #quiet = { sinceMs: 0, stalledMs: 0, lateReplies: 0 };
  /**
   * Whether a KMC has answered since the link opened or fell silent. Until then only zeros and speed requests are
   * sent: the ports may be swapped, and a Suspension takes the bytes of the other requests for wheel speeds.
   */
  #recognised = false;
  /** The requests that wait for that. */
  #polls: Uint8Array[] = [];
  #sentMotion = false;
  #tickedAt = 0;
  #probedAt = -Infinity;

  constructor(link: Link, options: StreamOptions, observer: StreamObserver) {
    this.#link = link;
    this.#options = options;
    this.#observer = observer;
    link.on('open', () => this.#start());
    link.on('down', () => this.dispose());
    link.on('data', (bytes) => this.#read(bytes));
  }

  get answering(): boolean {
    return this.#board === 'answering';
  }

  /** Time until the command lapses and zeros take over. */
  get commandLeftMs(): number {
    return Math.max(0, (this.#command?.untilMs ?? 0) - now());
  }

  /** Streams `frame` for a time; `null` pauses the stream instead. A board in trouble only gets zeros. */
  command(frame: Uint8Array | null, forMs = this.#options.command_timeout_ms || Infinity): void {
    if (this.#link.isOpen && (this.answering || this.#board === 'unheard'))
      this.#command = { frame, untilMs: now() + forMs };
  }

  /** Sends the current command, and any polls with it, unless the board is behind with its reading. */
  send(polls: readonly Uint8Array[] = []): void {
    const frame = this.#command && this.commandLeftMs > 0 ? this.#command.frame : ZERO;
    if (this.#behind) return this.#probe(frame);
    const allowed = this.#allowed(polls);
    if (this.#write(frame ? [frame, ...allowed] : allowed) && frame) this.#sentMotion = frame !== ZERO;
  }

  /** Sends one request, and returns whether the link took it. */
  ask(request: Uint8Array): boolean {
    return this.#write([request]);
  }

  /** Forgets the command and sends the stop burst. Returns whether the link took it. */
  stop(): boolean {
    this.#command = undefined;
    return this.#writeStop(this.#options.stop_burst_count);
  }

  /** Whether the board answers a request written after this moment, and so has had all that came before. */
  async caughtUp(): Promise<boolean> {
    const next = this.#unanswered.written;
    await until(4 * SILENCE_MS, () => !this.answering || this.#unanswered.reached > next);
    return this.answering && this.#unanswered.reached > next;
  }

  dispose(): void {
    for (const stopTicker of this.#stopTickers.splice(0)) stopTicker();
    this.#command = undefined;
    this.#board = 'unheard';
  }

  /** Whether speed is polled. If not, the board's silence or backlog cannot be detected. */
  get #watching(): boolean {
    return this.#options.vehicle_speed_rate_hz > 0;
  }

  get #behind(): boolean {
    return this.#watching && this.#unanswered.waitMs(now()) > WINDOW_MS;
  }

  #allowed(requests: readonly Uint8Array[]): readonly Uint8Array[] {
    return this.#recognised || !this.#watching ? requests : requests.filter((request) => request === SPEED);
  }

  #write(frames: readonly Uint8Array[], probe = false): boolean {
    if (frames.length === 0 || !this.#link.write(...frames)) return false;
    for (const frame of frames) this.#unanswered.add(frame, now(), probe);
    return true;
  }

  #writeStop(zeros: number): boolean {
    const sent = this.#write([
      ...Array<Uint8Array>(zeros).fill(ZERO),
      ...(this.#observer.alsoStop?.() ?? []),
    ]);
    if (sent) this.#sentMotion = false;
    return sent;
  }

  /**
   * While the board is behind, sends one request every PROBE_EVERY_MS, with the current frame to replace its
   * old one.
   */
  #probe(frame: Uint8Array | null): void {
    const due = now() - this.#probedAt >= PROBE_EVERY_MS;
    if (frame === ZERO && (due || this.#sentMotion)) this.#writeStop(1);
    else if (frame && due && this.#write([frame])) this.#sentMotion = true;
    if (due && this.#write([this.#recognised ? this.#unanswered.bestProbe() : SPEED], true))
      this.#probedAt = now();
  }

  #start(): void {
    const options = this.#options;
    this.#framer = new Framer('board');
    this.#unanswered.clear();
    this.#recognised = false;
    this.#polls = [];
    this.#tickedAt = now();
    this.#resetQuiet();
    this.stop();
    const riders: ((polls: Uint8Array[]) => void)[] = [];
    const poll = (rateHz: number, ...requests: Uint8Array[]): void => {
      const ask = (): unknown => this.#behind || this.#write(this.#allowed(requests));
      if (rateHz === 0) return;
      ask();
      this.#polls.push(...requests.filter((request) => request !== SPEED));
      // Waking costs more than writing, so a poll rides on the control ticks where they come often enough.
      if (rateHz > options.control_rate_hz) return void this.#stopTickers.push(startTicker(rateHz, ask));
      let credit = 0;
      riders.push((polls) => {
        credit += rateHz;
        if (credit < options.control_rate_hz) return;
        credit -= options.control_rate_hz;
        polls.push(...requests);
      });
    };
    let polls: Uint8Array[] = [];
    const prepare = (): void => {
      if (this.#watching) this.#watch();
      polls = [];
      for (const ride of riders) ride(polls);
    };
    const wanted = (): boolean => this.commandLeftMs > 0;
    this.#stopTickers.push(startTicker(options.control_rate_hz, () => this.send(polls), { wanted, prepare }));
    poll(options.vehicle_speed_rate_hz, SPEED);
    if (options.poll_battery) poll(options.battery_rate_hz, encode.batteryRequest(0));
    if (options.poll_allstate) {
      const motors = [options.allstate_motor_left, options.allstate_motor_right];
      poll(options.allstate_rate_hz, ...motors.map(encode.allStateRequest));
    }
  }

  get #silenceMs(): number {
    return Math.max(SILENCE_MS, 3000 / this.#options.vehicle_speed_rate_hz);
  }

  #resetQuiet(): void {
    this.#quiet = { sinceMs: now(), stalledMs: 0, lateReplies: 0 };
  }

  /** With CTS held off an on-board UART keeps old frames for later, so a silent board's output is flushed. */
  #watch(): void {
    const quiet = this.#quiet;
    const lateMs = now() - this.#tickedAt - 1000 / this.#options.control_rate_hz;
    this.#tickedAt = now();
    if (lateMs > STALL_MS) {
      quiet.stalledMs += lateMs;
      this.#unanswered.excuse(lateMs, now());
    }
    const stillToHear = lateMs > STALL_MS && lateMs === quiet.stalledMs;
    if (stillToHear || now() - quiet.sinceMs < this.#silenceMs + Math.min(quiet.stalledMs, MOST_EXCUSED_MS))
      return;
    const trouble = quiet.stalledMs > WINDOW_MS ? 'starved' : quiet.lateReplies > 0 ? 'late' : 'silent';
    // If the board was already in trouble, a stall of this process is not reported over that.
    const isNews =
      trouble === 'starved' ? this.answering || this.#board === 'unheard' : trouble !== this.#board;
    if (trouble === 'silent') this.#recognised = false;
    this.#resetQuiet();
    this.#command = undefined;
    this.#framer = new Framer('board');
    if (isNews) this.#observer.down(TROUBLES[(this.#board = trouble)]);
    void this.#link.discardOutput();
  }

  #read(chunk: Uint8Array): void {
    for (const { bytes, noise } of this.#framer.push(chunk)) {
      const message = noise ? undefined : decode(bytes);
      const request = message && this.#unanswered.answer(message);
      const valid = message !== undefined && isPlausible(message);
      this.#observer.received(bytes, valid);
      if (!valid) continue;
      if (!this.#recognised && this.#watching && !this.#behind) this.#write(this.#polls);
      this.#recognised = true;
      this.#observer.message(message, request?.probe ?? false);
      if (request && (request.probe || message.type === 'VehicleSpeed')) this.#heard(request);
    }
  }

  #heard(request: Asked): void {
    // A board that has come back from silence is probed again at once. Only a few times, or a slow one would fall
    // further behind.
    if (!this.answering && this.#quiet.lateReplies < QUICK_PROBES) this.#probedAt = -Infinity;
    if (now() - request.atMs > this.#silenceMs) return void this.#quiet.lateReplies++;
    this.#resetQuiet();
    if (this.answering) return;
    this.#board = 'answering';
    this.#observer.up();
  }
}
