import { startTicker } from '../../base/ticker.js';
import { now, until } from '../../base/time.js';
import type { Link } from '../../transport/link.js';
import type { Observer } from '../device.js';
import type { Message } from './messages.js';
import type { StreamOptions } from './options.js';
import { decode, encode, Framer, isPlausible } from './protocol.js';

const SILENCE_MS = 300;
/** A reply within this time may answer an earlier request. */
const IN_FLIGHT_MS = 30;
const SILENT = 'no speed replies; check its power, the RTS/CTS wiring and the baud rate (115200 or 1000000)';
const ZERO = encode.control(0, 0);

export interface StreamObserver extends Pick<Observer, 'up' | 'down' | 'received'> {
  message(message: Message): void;
}

/** The 0xA5 stream and the polls, shared by the console's adapter and the library's Driver. */
export class ControlStream {
  readonly #link: Link;
  readonly #options: StreamOptions;
  readonly #observer: StreamObserver;
  #framer = new Framer('board');
  #stopTickers: (() => void)[] = [];
  #command: { frame: Uint8Array | null; untilMs: number } | undefined;
  #heardAt = 0;
  #board: 'unheard' | 'answering' | 'silent' = 'unheard';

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

  /** Streams `frame` for a time; `null` pauses the stream instead. A silent board only gets zeros. */
  command(frame: Uint8Array | null, forMs = this.#options.command_timeout_ms): void {
    if (this.#link.isOpen && this.#board !== 'silent') this.#command = { frame, untilMs: now() + forMs };
  }

  /** Sends the current command without waiting for the next tick. */
  send(): void {
    const frame = this.#command && this.commandLeftMs > 0 ? this.#command.frame : ZERO;
    if (frame) this.#link.write(frame);
  }

  /** Forgets the command and sends the stop burst. Returns whether the link took any of it. */
  stop(): boolean {
    this.#command = undefined;
    return Array.from({ length: this.#options.stop_burst_count }, () => this.#link.write(ZERO)).includes(
      true,
    );
  }

  /** Whether the board goes on answering after this moment, and so has had what was sent before it. */
  async stillAnswers(): Promise<boolean> {
    const afterMs = now() + IN_FLIGHT_MS;
    await until(4 * SILENCE_MS, () => !this.answering || this.#heardAt > afterMs);
    return this.answering && this.#heardAt > afterMs;
  }

  dispose(): void {
    for (const stopTicker of this.#stopTickers.splice(0)) stopTicker();
    this.#command = undefined;
    this.#board = 'unheard';
  }

  #start(): void {
    const options = this.#options;
    this.#framer = new Framer('board');
    this.#heardAt = now();
    this.stop();
    const riders: (() => void)[] = [];
    const poll = (rateHz: number, ...requests: Uint8Array[]): void => {
      const ask = (): void => requests.forEach((request) => this.#link.write(request));
      if (rateHz === 0) return;
      ask();
      // Waking costs more than writing, so a poll rides on the control ticks where they come often enough.
      if (rateHz > options.control_rate_hz) return void this.#stopTickers.push(startTicker(rateHz, ask));
      let credit = 0;
      riders.push(() => {
        credit += rateHz;
        if (credit < options.control_rate_hz) return;
        credit -= options.control_rate_hz;
        ask();
      });
    };
    this.#stopTickers.push(startTicker(options.control_rate_hz, () => this.#tick(riders), true));
    poll(options.vehicle_speed_rate_hz, encode.speedRequest());
    if (options.poll_battery) poll(options.battery_rate_hz, encode.batteryRequest(0));
    if (options.poll_allstate) {
      const motors = [options.allstate_motor_left, options.allstate_motor_right];
      poll(options.allstate_rate_hz, ...motors.map(encode.allStateRequest));
    }
  }

  #tick(riders: readonly (() => void)[]): void {
    if (this.#options.vehicle_speed_rate_hz > 0) this.#watch();
    this.send();
    for (const ride of riders) ride();
  }

  /** With CTS held off the kernel keeps old frames for later, so a silent board's output is flushed. */
  #watch(): void {
    if (now() - this.#heardAt < Math.max(SILENCE_MS, 3000 / this.#options.vehicle_speed_rate_hz)) return;
    this.#heardAt = now();
    this.#command = undefined;
    this.#framer = new Framer('board');
    const isNews = this.#board !== 'silent';
    this.#board = 'silent';
    if (isNews) this.#observer.down(SILENT);
    void this.#link.discardOutput();
  }

  #read(chunk: Uint8Array): void {
    for (const { bytes, noise } of this.#framer.push(chunk)) {
      const message = noise ? undefined : decode(bytes);
      const valid = message !== undefined && isPlausible(message);
      this.#observer.received(bytes, valid);
      if (!valid) continue;
      this.#observer.message(message);
      if (message.type !== 'VehicleSpeed') continue;
      this.#heardAt = now();
      if (this.answering) continue;
      this.#board = 'answering';
      this.#observer.up();
    }
  }
}
