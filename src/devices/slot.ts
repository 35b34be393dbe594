import { EventEmitter } from 'node:events';
import { round } from '../base/range.js';
import { now } from '../base/time.js';
import type { Motion } from '../safety/supervisor.js';
import { parseAddress } from '../transport/address.js';
import type { Dial } from '../transport/connection.js';
import { dialerFor } from '../transport/dial.js';
import { Link } from '../transport/link.js';
import type { Adapter, Device, DeviceSettings, Parsed } from './device.js';
import { deviceNamed } from './index.js';
import type { DeviceView, RigEntry } from './status.js';
import { WireLog } from './wire-log.js';

const STOP_RETRY_MS = 250;

interface SlotEvents {
  /** It may be commanded. */
  ready: [];
  /** It may no longer be. `lost` tells a lost link from a stop that did not arrive. */
  unready: [reason: string, lost: boolean];
  /** Its link or the reason for its state has changed. */
  link: [];
  note: [text: string];
}

/** One device in use: its link, its adapter, what is known of it, and any stop that it is still owed. */
export class Slot extends EventEmitter<SlotEvents> {
  readonly device: Device;
  readonly settings: DeviceSettings;
  readonly link: Link;
  readonly adapter: Adapter;
  readonly wire: WireLog;
  state: DeviceView['link'] = 'offline';
  reason = 'connecting';
  stop: DeviceView['stop'] = null;
  /** Resolves when the latest attempt to deliver a stop has ended. */
  settled: Promise<void> = Promise.resolve();
  readonly #entry: RigEntry;
  #parsed: Parsed | undefined;
  #ready = false;
  #malformed = 0;
  #heardAt = 0;
  #attempt = 0;
  #retry: NodeJS.Timeout | undefined;

  constructor(entry: RigEntry, dial?: Dial) {
    super();
    this.#entry = entry;
    const device = (this.device = deviceNamed(entry.id)!);
    this.settings = entry.settings;
    this.wire = new WireLog(device);
    const address = parseAddress(entry.settings.address, device.defaultPort);
    this.link = new Link(dial ?? dialerFor(address, device.serial?.(this.settings)));
    this.link.on('open', () => this.#become('waiting', 'waiting for its first reply'));
    this.link.on('sent', (bytes) => this.wire.add('tx', bytes));
    this.adapter = device.connect(this.link, this.settings, {
      up: () => this.#become('live', ''),
      down: (reason) => this.#become(this.state === 'waiting' ? 'waiting' : 'stale', reason),
      note: (text) => this.emit('note', text),
      received: (frame, valid) => {
        this.wire.add('rx', frame, valid);
        if (!valid) this.#malformed++;
        else if (this.state === 'live') this.#heardAt = now();
      },
    });
    // After the adapter's own listener, so that it has forgotten its commands before anyone reacts.
    this.link.on('down', (reason) => this.#become('offline', reason));
  }

  /** For a visit that starts no motion, and so need not wait for a board to settle. */
  static briefly(entry: RigEntry): Slot {
    return new Slot({ ...entry, settings: { ...entry.settings, settle_ms: 0 } });
  }

  get owesStop(): boolean {
    return this.stop?.delivery === 'undelivered';
  }

  get #outstanding(): boolean {
    return this.owesStop || this.stop?.delivery === 'pending';
  }

  get leftOn(): boolean {
    return this.adapter.leftOn?.() ?? false;
  }

  /** Validates a command, or throws. A held one is renewed many times a second, and read only once. */
  parse(text: string): Parsed {
    if (this.#parsed?.text !== text) this.#parsed = { ...this.device.parse(text, this.settings), text };
    return this.#parsed;
  }

  /** Starts or renews motion. `limit` is the share of top speed allowed. */
  move(motion: Motion<Parsed>, limit: number): void {
    if ('command' in motion) this.adapter.hold(motion.command.text);
    else if ('mps' in motion) this.adapter.velocity?.(motion.mps, motion.radps, limit);
    else this.adapter.drive?.(motion.forward, motion.turn, limit);
  }

  execute(command: Parsed): Promise<string> {
    return this.adapter.execute(command.text);
  }

  /** Sends a stop now, and again for as long as it has not arrived. An owed e-stop is never downgraded. */
  deliver(wanted: 'estop' | 'safe'): void {
    const kind = this.#outstanding && this.stop?.kind === 'estop' ? 'estop' : wanted;
    const attempt = ++this.#attempt;
    clearTimeout(this.#retry);
    this.stop = { kind, delivery: this.owesStop ? 'undelivered' : 'pending' };
    this.settled = (kind === 'estop' ? this.adapter.estop() : this.adapter.makeSafe()).then((delivery) => {
      if (attempt !== this.#attempt) return;
      if (this.owesStop !== (delivery === 'undelivered')) {
        this.emit(
          'note',
          `${kind === 'estop' ? 'e-stop' : 'stop'} ${this.owesStop ? 'delivered late' : 'NOT DELIVERED'}`,
        );
      }
      this.stop = { kind, delivery };
      if (this.owesStop && this.state === 'live')
        this.#retry = setTimeout(() => this.deliver(kind), STOP_RETRY_MS);
      this.#announce();
    });
  }

  /** After arming or clearing, a stop that did arrive says nothing about the device any more. */
  forgetStop(): void {
    if (!this.#outstanding) this.stop = null;
  }

  view(): DeviceView {
    return {
      id: this.device.id,
      address: this.#entry.settings.address,
      simulated: this.#entry.simulated,
      link: this.state,
      reason: this.reason,
      staleS: this.state === 'stale' ? round((now() - this.#heardAt) / 1000) : null,
      malformed: this.#malformed,
      alarms: this.adapter.alarms(),
      stop: this.stop,
      telemetry: this.adapter.telemetry(),
    };
  }

  async close(): Promise<void> {
    this.#attempt++;
    clearTimeout(this.#retry);
    this.adapter.dispose();
    await this.link.close();
  }

  #become(state: DeviceView['link'], reason: string): void {
    if (state === this.state && reason === this.reason) return;
    const wasLive = this.state === 'live';
    this.state = state;
    this.reason = reason;
    this.emit('link');
    if (state === 'live') {
      this.#heardAt = now();
      if (this.owesStop) this.deliver(this.stop!.kind);
      this.#announce();
    } else if (wasLive) {
      this.#ready = false;
      this.emit('unready', reason, true);
    }
  }

  #announce(): void {
    const ready = this.state === 'live' && !this.owesStop;
    if (ready === this.#ready) return;
    this.#ready = ready;
    if (ready) this.emit('ready');
    else this.emit('unready', 'a stop was not delivered', false);
  }
}
