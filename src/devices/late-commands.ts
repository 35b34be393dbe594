/**
 * Commands that were held up on an old TCP connection can arrive after the stop that a new one carried.
 * So for a while after such a stop the device is watched, and stopped again if it moves.
 */
import { now } from '../base/time.js';
import { owedStop } from '../safety/owed-stop.js';
import { parseAddress } from '../transport/address.js';
import { hasOrphanTo } from '../transport/orphans.js';
import type { Wiring } from './device.js';
import type { DeviceSession } from './device-session.js';

const WATCH_MS = 5000;

export class LateCommands {
  /** Whether it has had to send a stop. */
  stoppedAgain = false;
  /** What was set going over another connection. */
  readonly #parts = new Set<string>();
  readonly #port: number | undefined;
  #stoppedAtMs = 0;
  /** Set from the arrival of the stop for those parts. */
  #untilMs: number | undefined;
  #hadOrphan = false;

  constructor(
    private readonly session: DeviceSession<Wiring>,
    private readonly isOrphaned = hasOrphanTo,
  ) {
    const address = parseAddress(session.settings.address!, session.device.defaultPort);
    if ('path' in address) return;
    this.#port = address.port;
    session.link.prependListener('down', () => {
      if (session.stops.going.length > 0) this.#untilMs = undefined;
      this.#add(session.stops.going);
    });
    session.on('stop', () => {
      this.#add(session.stops.inherited);
      if (this.#parts.size === 0 || !session.stop || owedStop(session.stops)) return;
      this.#stoppedAtMs = now();
      if (this.#untilMs === undefined) this.#extend();
    });
  }

  /** Whether a late command may still come. */
  get watching(): boolean {
    if (this.#untilMs === undefined) return false;
    if (now() < this.#untilMs) return true;
    if (this.#hadOrphan) this.#extend();
    else this.#forget();
    return this.#untilMs !== undefined;
  }

  /** Whether the device moves although it was stopped and has been given nothing since. An e-stop has its own watch. */
  get movedAgain(): boolean {
    const { stops, state, adapter } = this.session;
    if (!this.watching || state !== 'live' || stops.going.length > 0 || stops.estop || owedStop(stops))
      return false;
    return adapter.stops.seenMoving?.(this.#stoppedAtMs, [...this.#parts]) ?? false;
  }

  stopAgain(): void {
    this.stoppedAgain = true;
    this.session.inherit([...this.#parts]);
    this.session.deliver('safe');
    this.session.emit(
      'note',
      'it moved after its stop, perhaps by a command that was held up; stopping it again',
      'trouble',
    );
  }

  #add(parts: readonly string[]): void {
    for (const part of parts) this.#parts.add(part);
  }

  #extend(): void {
    this.#hadOrphan = this.isOrphaned(this.#port!);
    this.#untilMs = now() + WATCH_MS;
  }

  #forget(): void {
    this.#untilMs = undefined;
    this.#parts.clear();
  }
}
