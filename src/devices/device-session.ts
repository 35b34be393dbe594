import {
  NOTHING_OWED,
  owedStop,
  type StopEvent,
  type StopKind,
  type StopState,
  track,
} from '../safety/owed-stop.js';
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
import { RecentStops } from './recent-stops.js';
import type { DeviceView, RigEntry } from './status.js';
import { WireLog } from './wire-log.js';

const STOP_RETRY_MS = 250;
export const MOVED_UNDER_ESTOP = 'seen moving under E-STOP; switch it off, and find what drives it';

interface SessionEvents {
  /** It may be commanded. */
  ready: [];
  /** It may no longer be commanded. `lost` is true for a lost link, and false for a stop that did not arrive. */
  unready: [reason: string, lost: boolean];
  /** Its link or the reason for its state has changed. */
  link: [];
  /** `stop` has changed. */
  stop: [];
  /** The adapter has been told to end held motion. */
  halt: [];
  /** The adapter has been told to start or renew held motion. */
  move: [];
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
  /** Resolves when the latest attempt to deliver a stop has ended. */
  settled: Promise<void> = Promise.resolve();
  /** That attempt has not ended yet. */
  sending = false;
  /** While this is pending, something else has the port, and `open` waits. */
  openAfter: Promise<void> | undefined;
  readonly #entry: RigEntry;
  readonly #recentStops = new RecentStops<Promise<string>>();
  readonly #recentHalts = new RecentStops<void>();
  #parsed: Parsed | undefined;
  #toldStop: DeviceView['stop'] = null;
  #ready = false;
  #malformed = 0;
  #heardAt = 0;
  #stops = NOTHING_OWED;
  #closed = false;
  #retry: NodeJS.Timeout | undefined;

  constructor(device: Kind, entry: RigEntry, dial?: Dial) {
    super();
    this.#entry = entry;
    this.device = device;
    this.settings = entry.settings;
    this.wire = new WireLog(device, this.settings);
    const address = parseAddress(entry.settings.address, device.defaultPort);
    this.link = new Link(dial ?? dialerFor(address, device.serial?.(this.settings), this.settings.ca_file));
    this.link.hurried = () => this.unconfirmed;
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
        // Deferred until the adapter has processed the frame.
        if (this.#stops.estop) queueMicrotask(() => this.#watchEstop());
        if (this.stop?.delivery === 'sent') queueMicrotask(() => this.#watchRest());
      },
    });
    // After the adapter's own listener, so that it has forgotten its commands before anyone reacts.
    this.link.on('down', (reason) => this.#become('offline', reason));
  }

  /** What has been started on it, and how far its latest stop has got. */
  get stops(): StopState {
    return this.#stops;
  }

  get stop(): DeviceView['stop'] {
    return this.#stops.stop;
  }

  /** Its latest stop has failed. It takes no motion until that has arrived. */
  get undelivered(): boolean {
    return this.stop?.delivery === 'undelivered';
  }

  get leftOn(): boolean {
    return this.adapter.stops.leftOn?.() ?? false;
  }

  /** Whether a halt or a stop is not yet known to have arrived. */
  get unconfirmed(): boolean {
    return owedStop(this.#stops) !== null || this.adapter.stops.halting();
  }

  open(): void {
    const open = (): unknown => this.#closed || this.link.open();
    if (this.openAfter) void this.openAfter.then(open, open);
    else open();
  }

  /** Says why the link is not open yet. */
  explainWait(reason: string, opening: boolean): void {
    this.#become('offline', reason, opening);
  }

  /** Notes what a motion or a one-off command is about to set going. */
  expect(motion: Motion<Parsed>): void {
    const parts = this.adapter.stops.partsOf?.(motion) ?? [];
    this.#track({ type: 'started', parts: parts.length > 0 ? parts : ['drive'] });
  }

  /** Takes on what another process set going, so that the next stop covers it. */
  inherit(parts: readonly string[]): void {
    this.#track({ type: 'inherited', parts });
  }

  /** Validates a command, or throws. A held one is renewed many times a second, and read only once. */
  parse(text: string): Parsed {
    if (this.#parsed?.text !== text) this.#parsed = { ...this.device.parse(text, this.settings), text };
    this.adapter.check?.(this.#parsed);
    return this.#parsed;
  }

  /** Starts or renews motion. `limit` is the share of top speed allowed. */
  move(motion: Motion<Parsed>, limit: number): void {
    this.#forgetRecentStops();
    if ('command' in motion) this.adapter.hold(motion.command, limit);
    else if ('mps' in motion)
      this.adapter.vehicle?.velocity?.(motion.mps, motion.radps, limit, motion.sidewaysMps);
    else this.adapter.vehicle?.drive(motion.forward, motion.turn, limit, motion.sideways);
    this.emit('move');
  }

  /** Ends driving or a held command. */
  halt(): void {
    this.#recentHalts.send('halt', () => {
      this.adapter.halt();
      this.emit('halt');
    });
  }

  execute(command: Parsed): Promise<string> {
    const failed = (error: unknown): never => {
      this.#recentStops.retract(command.text);
      throw error;
    };
    if (command.kind === 'stop')
      return this.#recentStops.send(command.text, () => this.adapter.execute(command).catch(failed));
    if (command.kind !== 'query') this.#forgetRecentStops();
    return this.adapter.execute(command);
  }

  /** Sends a stop now, and again for as long as it has not arrived. */
  deliver(kind: StopKind): void {
    this.issue(kind);
    this.tellOfStop();
  }

  /** As `deliver`, but emits nothing until `tellOfStop`, so that no listener delays another device's stop. */
  issue(kind: StopKind): void {
    this.#sendStop({ type: 'asked', kind });
  }

  /** Emits `stop`, if that has changed since it last did. */
  tellOfStop(): void {
    const { stop } = this;
    if (stop?.kind === this.#toldStop?.kind && stop?.delivery === this.#toldStop?.delivery) return;
    this.#toldStop = stop;
    this.emit('stop');
  }

  /** Forgets a delivered stop. Called on arming or clearing, after which the device may move again. */
  forgetStop(): void {
    this.#track({ type: 'cleared' });
    this.tellOfStop();
  }

  view(): DeviceView {
    return {
      id: this.#entry.id,
      kind: this.device.kind,
      address: this.#entry.settings.address,
      simulated: this.#entry.simulated,
      link: this.state,
      reason: this.reason,
      staleS: this.state === 'stale' ? round((now() - this.#heardAt) / 1000) : null,
      malformed: this.#malformed,
      alarms: [...(this.#stops.estop?.defied ? [MOVED_UNDER_ESTOP] : []), ...this.adapter.alarms()],
      stop: this.stop,
      opening: this.opening,
      telemetry: this.adapter.telemetry(),
    };
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#retry);
    await this.adapter.close();
    await this.link.close();
  }

  #forgetRecentStops(): void {
    this.#recentStops.forget();
    this.#recentHalts.forget();
  }

  #track(event: StopEvent): StopState {
    return (this.#stops = track(this.#stops, event));
  }

  #sendStop(event: StopEvent): void {
    const { stop, attempt, inherited } = this.#track(event);
    clearTimeout(this.#retry);
    this.sending = true;
    // An adapter that throws has delivered nothing, and must keep no other device from its stop.
    this.settled = new Promise<Delivery>((resolve) => resolve(this.adapter.stops.send(stop!.kind, inherited)))
      .catch((error: unknown): Delivery => {
        if (!this.undelivered)
          this.emit('note', `a fault in sending its stop: ${messageOf(error)}`, 'trouble');
        return 'undelivered';
      })
      .then((delivery) => this.#takeResult(attempt, delivery));
  }

  #takeResult(attempt: number, delivery: Delivery): void {
    if (this.#closed || attempt !== this.#stops.attempt) return;
    this.sending = false;
    const failedBefore = this.undelivered;
    const { stop } = this.#track(
      this.#defiesEstop() ? { type: 'seen-moving' } : { type: 'result', attempt, delivery, atMs: now() },
    );
    if (this.undelivered !== failedBefore) {
      const outcome = failedBefore ? 'delivered late' : 'NOT DELIVERED';
      this.emit('note', `${stop!.kind === 'estop' ? 'e-stop' : 'stop'} ${outcome}`, 'trouble');
    }
    this.tellOfStop();
    if (this.undelivered && this.state === 'live')
      this.#retry = setTimeout(() => this.#sendStop({ type: 'retried' }), STOP_RETRY_MS);
    this.#announce();
  }

  #defiesEstop(): boolean {
    const arrivedAtMs = this.#stops.estop?.arrivedAtMs ?? null;
    return arrivedAtMs !== null && (this.adapter.stops.seenMoving?.(arrivedAtMs) ?? false);
  }

  #watchEstop(): void {
    if (this.#closed || owedStop(this.#stops) || this.state !== 'live' || !this.#defiesEstop()) return;
    this.#track({ type: 'seen-moving' });
    this.#sendStop({ type: 'retried' });
    this.tellOfStop();
    this.#announce();
  }

  #watchRest(): void {
    const { stop, attempt, startedSince } = this.#stops;
    if (this.#closed || stop?.delivery !== 'sent' || startedSince || !this.adapter.stops.seenAtRest?.())
      return;
    this.#track({ type: 'result', attempt, delivery: 'acknowledged', atMs: now() });
    this.tellOfStop();
  }

  #become(state: DeviceView['link'], reason: string, opening = false): void {
    if (state === this.state && reason === this.reason) return;
    const wasLive = this.state === 'live';
    this.#forgetRecentStops();
    this.state = state;
    this.reason = reason;
    this.opening = opening;
    this.emit('link');
    if (state === 'live') {
      this.#heardAt = now();
      if (this.undelivered) this.#sendStop({ type: 'retried' });
      this.#announce();
    } else if (wasLive) {
      this.#ready = false;
      this.emit('unready', reason, true);
    }
  }

  #announce(): void {
    const ready = this.state === 'live' && !this.undelivered;
    if (ready === this.#ready) return;
    this.#ready = ready;
    if (ready) this.emit('ready');
    else this.emit('unready', 'a stop was not delivered', false);
  }
}
