import type { Link } from '../../transport/link.js';
import { withDefaults } from '../options.js';
import { Inbox } from './inbox.js';
import type { Message } from './messages.js';
import { DEFAULT_MAX_QUEUE, SERIAL_DEFAULTS, type SerialPortOptions } from './options.js';
import { linkTo, openOnce } from './port.js';
import { decode, encode, Framer } from './protocol.js';

/** One frame a call, with no stream, no timeout and no stop of its own. Each send tells whether it left. */
export class UartClient {
  #link: Link | undefined;
  #framer = new Framer('board');
  readonly #inbox = new Inbox(DEFAULT_MAX_QUEUE);

  async open(port_name: string, options: number | Partial<SerialPortOptions> = {}): Promise<boolean> {
    const serial = withDefaults(
      SERIAL_DEFAULTS,
      typeof options === 'number' ? { baudrate: options } : options,
    );
    const link = linkTo(port_name, serial);
    const previous = this.close();
    this.#link = link;
    await previous;
    link.on('open', () => this.flushInput());
    link.on('data', (chunk) => {
      for (const { bytes, noise } of this.#framer.push(chunk)) if (!noise) this.#inbox.push(decode(bytes));
    });
    return openOnce(link);
  }

  async close(): Promise<void> {
    this.#inbox.wake();
    await this.#link?.close();
  }

  isOpen(): boolean {
    return this.#link?.isOpen ?? false;
  }

  /** Forgets everything received so far. */
  flushInput(): void {
    this.#framer = new Framer('board');
    while (this.#inbox.pop());
  }

  sendPcControl(velocity_mps: number, curvature_1pm: number): boolean {
    return this.#send(encode.control(velocity_mps, curvature_1pm));
  }

  requestVehicleSpeed(): boolean {
    return this.#send(encode.speedRequest());
  }

  requestAllState(motor_id: number): boolean {
    return this.#send(encode.allStateRequest(motor_id));
  }

  requestBatteryVoltage(motor_id = 0): boolean {
    return this.#send(encode.batteryRequest(motor_id));
  }

  writeSpeedERPM(motor_id: number, erpm: number): boolean {
    return this.#send(encode.erpm(motor_id, erpm));
  }

  writeServoPulseUs(motor_id: number, pulse_us: number): boolean {
    return this.#send(encode.servo(motor_id, pulse_us));
  }

  systemReset(motor_id: number): boolean {
    return this.#send(encode.reset(motor_id));
  }

  /** The next message, or `undefined` after the timeout. 0 does not wait. */
  poll(timeout_ms: number): Promise<Message | undefined> {
    return this.#inbox.wait(timeout_ms);
  }

  #send(frame: Uint8Array): boolean {
    return this.#link?.write(frame) ?? false;
  }
}
