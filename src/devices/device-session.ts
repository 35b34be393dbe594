import { EventEmitter } from 'node:events';
import { messageOf } from '../base/errors.js';
import { round } from '../base/range.js';
import { now } from '../base/time.js';
import type { Motion } from '../safety/supervisor.js';
import { parseAddress } from '../transport/address.js';
import type { Dial } from '../transport/connection.js';
import { dialerFor } from '../transport/dial.js';
import { Link } from '../transport/link.js';
import type { Adapter, Delivery, Device, DeviceSettings, NoteKind, Parsed, Wiring } from './device.js';
import type { DeviceView, RigEntry } from './status.js';
import { WireLog } from './wire-log.js';

const STOP_RETRY_MS = 250;
const MOVED_UNDER_ESTOP = 'seen moving under E-STOP; switch it off, and find what drives it';

interface SessionEvents {
  /** It may be commanded. */
  ready: [];
  /** It may no longer be. `lost` tells a lost link from a stop that did not arrive. */
  unready: [reason: string, lost: boolean];
  /** Its link or the reason for its state has changed. */
  link: [];
  /** `stop` has changed. */
  stop: [];
  note: [text: string, kind: NoteKind];
}

/** One device in use: its link, its adapter, what is known of it, and any stop that it is still owed. */
export class DeviceSession<Kind extends Wiring = Device> extends EventEmitter<SessionEvents> {
  readonly device: Kind;
  readonly settings: DeviceSettings;
  readonly link: Link;
  readonly adapter: Adapter;
  readonly wire: WireLog;
  state: DeviceView['link'] = 'offline';
  reason = 'connecting';
  /** True from the start, and from each new connection, until the device is live or something is wrong. */
  opening = true;
  stop: DeviceView['stop'] = null;
  /** Resolves when the latest attempt to deliver a stop has ended. */
  settled: Promise<void> = Promise.resolve();
  readonly #entry: RigEntry;
  #parsed: Parsed | undefined;
  #toldStop: DeviceView['stop'] = null;
  #ready = false;
  #malformed = 0;
  #heardAt = 0;
  #attempt = 0;
  /** From an e-stop until it is cleared: when it first arrived, and whether the device has moved since. */
  #latch: { arrivedAt?: number; defied?: boolean } | undefined;
  #retry: NodeJS.Timeout | undefined;

  constructor(device: Kind, entry: RigEntry, dial?: Dial) {
    super();
    this.#entry = entry;
    this.device = device;
    this.settings = entry.settings;
    this.wire = new WireLog(device);
    const address = parseAddress(entry.settings.address, device.defaultPort);
    this.link = new Link(dial ?? dialerFor(address, device.serial?.(this.settings)));
    this.link.on('open', () => this.#become('waiting', 'waiting for its first reply', true));
    this.link.on('sent', (bytes) => this.wire.add('tx', bytes));
    this.adapter = device.connect(this.link, this.settings, {
      up: () => this.#become('live', ''),
      down: (reason) => this.#become(this.state === 'waiting' ? 'waiting' : 'stale', reason),
      preparing: (reason) => this.#become('waiting', reason, true),
      note: (text, kind = 'trouble') => this.emit('note', text, kind),
      received: (frame, valid) => {
        this.wire.add('rx', frame, valid);
        if (!valid) this.#malformed++;
        else if (this.state === 'live') this.#heardAt = now();
        // Once the adapter has taken the frame in.
        if (this.#latch) queueMicrotask(() => this.#watchLatch());
      },
    });
    // After the adapter's own listener, so that it has forgotten its commands before anyone reacts.
    this.link.on('down', (reason) => this.#become('offline', reason));
  }

  /** For a visit that only brings a stop. That cannot wait for a board to settle, which may not have reset. */
  static briefly<Kind extends Wiring>(device: Kind, entry: RigEntry): DeviceSession<Kind> {
    const settings = { ...entry.settings, settle_ms: 0 };
    return new DeviceSession(device, { ...entry, settings });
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

  /** Whether a halt or a stop is not yet known to have arrived. */
  get unconfirmed(): boolean {
    return this.#outstanding || (this.adapter.unconfirmed?.() ?? false);
  }

  /** Names what a motion or a one-off command sets going. Never empty. */
  partsOf(motion: Motion<Parsed>): string[] {
    const parts = this.adapter.partsOf?.(motion) ?? [];
    return parts.length > 0 ? parts : ['drive'];
  }

  /** Takes on what another process set going, so that the next stop covers it. */
  adopt(parts: readonly string[]): void {
    this.adapter.adopt?.(parts);
  }

  /** Validates a command, or throws. A held one is renewed many times a second, and read only once. */
  parse(text: string): Parsed {
    if (this.#parsed?.text !== text) this.#parsed = { ...this.device.parse(text, this.settings), text };
    this.adapter.check?.(this.#parsed);
    return this.#parsed;
  }

  /** Starts or renews motion. `limit` is the share of top speed allowed. */
  move(motion: Motion<Parsed>, limit: number): void {
    this.#latch = undefined;
    if ('command' in motion) this.adapter.hold(motion.command, limit);
    else if ('mps' in motion) this.adapter.velocity?.(motion.mps, motion.radps, limit);
    else this.adapter.drive?.(motion.forward, motion.turn, limit);
  }

  execute(command: Parsed): Promise<string> {
    if (command.kind === 'motion') this.#latch = undefined;
    return this.adapter.execute(command);
  }

  /** Sends a stop now, and again for as long as it has not arrived. An owed e-stop is never downgraded. */
  deliver(wanted: 'estop' | 'safe'): void {
    this.issue(wanted);
    this.tellOfStop();
  }

  /** As `deliver`, but nobody hears of it until `tellOfStop`. A listener may be slow, and other stops may wait. */
  issue(wanted: 'estop' | 'safe'): void {
    if (wanted === 'estop') this.#latch ??= {};
    this.#send(wanted);
  }

  /** Emits `stop`, if that has changed since it last did. */
  tellOfStop(): void {
    const { stop } = this;
    if (stop?.kind === this.#toldStop?.kind && stop?.delivery === this.#toldStop?.delivery) return;
    this.#toldStop = stop;
    this.emit('stop');
  }

  /** After arming or clearing, a stop that did arrive says nothing about the device any more. */
  forgetStop(): void {
    this.#latch = undefined;
    if (!this.#outstanding) this.#setStop(null);
  }

  /** With `inUse`, the loss of its link would disarm. */
  catchUp(inUse: boolean): void {
    this.adapter.catchUp?.(this.wire.watched ? 'frames' : inUse ? 'loss' : 'nothing');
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
      alarms: [...(this.#latch?.defied ? [MOVED_UNDER_ESTOP] : []), ...this.adapter.alarms()],
      stop: this.stop,
      opening: this.opening,
      telemetry: this.adapter.telemetry(),
    };
  }

  async close(): Promise<void> {
    this.#attempt++;
    this.#latch = undefined;
    clearTimeout(this.#retry);
    if (this.adapter.finish) await this.adapter.finish();
    this.adapter.dispose();
    await this.link.close();
  }

  #send(wanted: 'estop' | 'safe'): void {
    const kind = this.#outstanding && this.stop?.kind === 'estop' ? 'estop' : wanted;
    const attempt = ++this.#attempt;
    clearTimeout(this.#retry);
    const delivery = this.owesStop ? 'undelivered' : 'pending';
    // An adapter that throws has delivered nothing, and must keep no other device from its stop.
    const sending = new Promise<Delivery>((resolve) =>
      resolve(kind === 'estop' ? this.adapter.estop() : this.adapter.makeSafe()),
    ).catch((error: unknown): Delivery => {
      if (!this.owesStop) this.emit('note', `a fault in sending its stop: ${messageOf(error)}`, 'trouble');
      return 'undelivered';
    });
    this.settled = sending.then((claimed) => {
      if (attempt !== this.#attempt) return;
      const delivery = this.#defiesLatch() ? 'undelivered' : claimed;
      if (this.#latch && delivery !== 'undelivered') this.#latch.arrivedAt ??= now();
      if (this.owesStop !== (delivery === 'undelivered')) {
        this.emit(
          'note',
          `${kind === 'estop' ? 'e-stop' : 'stop'} ${this.owesStop ? 'delivered late' : 'NOT DELIVERED'}`,
          'trouble',
        );
      }
      this.#setStop({ kind, delivery });
      if (this.owesStop && this.state === 'live')
        this.#retry = setTimeout(() => this.#send(kind), STOP_RETRY_MS);
      this.#announce();
    });
    this.stop = { kind, delivery };
  }

  #defiesLatch(): boolean {
    const latch = this.#latch;
    if (latch?.arrivedAt === undefined || !this.adapter.seenMoving?.(latch.arrivedAt)) return false;
    return (latch.defied = true);
  }

  #watchLatch(): void {
    if (this.#outstanding || this.state !== 'live' || !this.#defiesLatch()) return;
    this.#setStop({ kind: 'estop', delivery: 'undelivered' });
    this.#send('estop');
    this.#announce();
  }

  #setStop(stop: DeviceView['stop']): void {
    this.stop = stop;
    this.tellOfStop();
  }

  #become(state: DeviceView['link'], reason: string, opening = false): void {
    if (state === this.state && reason === this.reason) return;
    const wasLive = this.state === 'live';
    this.state = state;
    this.reason = reason;
    this.opening = opening;
    this.emit('link');
    if (state === 'live') {
      this.#heardAt = now();
      if (this.owesStop) this.#send(this.stop!.kind);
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
