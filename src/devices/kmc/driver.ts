import { clamp, inRange, wholeInRange } from '../../base/range.js';
import type { Link } from '../../transport/link.js';
import { guardExit } from '../exit-guard.js';
import { trueOrFalse, withDefaults } from '../options.js';
import { Inbox } from './inbox.js';
import type { Message } from './messages.js';
import {
  checkOptions,
  DEFAULT_MAX_QUEUE,
  SERIAL_DEFAULTS,
  type SerialPortOptions,
  STREAM_DEFAULTS,
  type StreamOptions,
} from './options.js';
import { linkTo, openOnce, warn } from './port.js';
import { encode, MAX_CURVATURE_1PM } from './protocol.js';
import { applyRealtime } from './realtime.js';
import { ControlStream } from './stream.js';

export interface DriverOptions extends Partial<StreamOptions> {
  /** A serial path or tcp://HOST:PORT. */
  port: string;
  serial?: Partial<SerialPortOptions>;
  max_queue?: number;
  /** Also stop when the program ends by a signal, an uncaught error or `process.exit`. Default false. */
  stopOnExit?: boolean;
}

/** Streams the latest command at a steady rate, polls the board, and queues what it sends. */
export class Driver {
  #inbox = new Inbox(DEFAULT_MAX_QUEUE);
  #starting: Promise<boolean> | undefined;
  #run:
    | {
        link: Link;
        stream: ControlStream;
        unguard: (() => void) | undefined;
        undoRealtime: () => Promise<unknown>;
      }
    | undefined;

  /** Resolves false if the port cannot be opened or it already runs. Rejects on a bad option. */
  async start(options: DriverOptions): Promise<boolean> {
    if (this.#run || this.#starting) return false;
    this.#starting = this.#open(options);
    return this.#starting.finally(() => (this.#starting = undefined));
  }

  /** Ends the stream, sends the stop burst, lets it leave, and closes the port. */
  async stop(): Promise<void> {
    if (this.#starting) await this.#starting.catch(() => false);
    const run = this.#run;
    this.#run = undefined;
    if (!run) return;
    run.stream.dispose();
    if (!run.stream.stop()) warn('the stop could not be sent: the port is closed or full');
    this.#inbox.wake();
    await run.link.close();
    run.unguard?.();
    await run.undoRealtime();
  }

  isRunning(): boolean {
    return this.#run !== undefined;
  }

  /** Speed in m/s and turn rate in rad/s, positive to the left. Renew it within `command_timeout_ms`, unless that is 0. */
  setCommand(velocity_mps: number, omega_rps: number): void {
    inRange('omega (rad/s)', omega_rps, -100, 100);
    const curvature = Math.abs(velocity_mps) > 1e-3 ? omega_rps / velocity_mps : 0;
    this.setCommandCurvature(velocity_mps, clamp(curvature, -MAX_CURVATURE_1PM, MAX_CURVATURE_1PM));
  }

  /** Speed in m/s and curvature in 1/m, positive to the left. */
  setCommandCurvature(velocity_mps: number, curvature_1pm: number): void {
    const frame = encode.control(velocity_mps, curvature_1pm);
    this.#run?.stream.command(frame);
  }

  tryPopMessage(): Message | undefined {
    return this.#inbox.pop();
  }

  /** The next message, or `undefined` after the timeout. */
  waitPopMessage(timeout_ms: number): Promise<Message | undefined> {
    return this.#inbox.wait(timeout_ms);
  }

  requestBatteryOnce(motor_id = 0): boolean {
    return this.#run?.stream.ask(encode.batteryRequest(motor_id)) ?? false;
  }

  requestAllStateOnce(motor_id: number): boolean {
    return this.#run?.stream.ask(encode.allStateRequest(motor_id)) ?? false;
  }

  async #open({
    port = '',
    serial = {},
    max_queue = DEFAULT_MAX_QUEUE,
    stopOnExit = false,
    ...rest
  }: DriverOptions): Promise<boolean> {
    const options = withDefaults(STREAM_DEFAULTS, rest);
    // As in the SDK, a rate of 0 means the default. The speed poll is the exception: 0 is its only off switch.
    for (const rate of ['control_rate_hz', 'battery_rate_hz', 'allstate_rate_hz'] as const)
      if (options[rate] === 0) options[rate] = STREAM_DEFAULTS[rate];
    trueOrFalse('stopOnExit', stopOnExit);
    const serialOptions = withDefaults(SERIAL_DEFAULTS, serial);
    checkOptions(options, serialOptions.baudrate);
    this.#inbox = new Inbox(wholeInRange('max_queue', max_queue, 1, 1_000_000));
    const link = linkTo(port, serialOptions);
    const stream = new ControlStream(link, options, {
      up() {},
      received() {},
      down: warn,
      message: (message, probed) => probed || this.#inbox.push(message),
    });
    if (!(await openOnce(link))) return false;
    const unguard = stopOnExit
      ? guardExit({ close: () => this.stop(), stopNow: () => stream.stop() })
      : undefined;
    this.#run = { link, stream, unguard, undoRealtime: await applyRealtime(options, warn) };
    return true;
  }
}
