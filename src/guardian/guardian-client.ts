/** The controller's end of its guardian: it briefs it, sends it heartbeats, and replaces it. */
import { EventEmitter } from 'node:events';
import { every } from '../base/ticker.js';
import { now } from '../base/time.js';
import type { DeviceDebt } from '../ledger/device-debt.js';
import {
  encodeForGuardian,
  type GuardianProcess,
  type GuardianMessage,
  startGuardian,
} from '../ledger/guardian-protocol.js';

const BEAT_MS = 100;
const BEATS_PER_ECHO = 10;
/** A guardian that has left this many requests for an echo unanswered is frozen itself. */
const MAX_UNANSWERED = 4;
const MAX_UNREAD_BYTES = 256 * 1024;
/** One that cannot stay up is tried no more often than this. */
const RESTART_EVERY_MS = 1000;

export class GuardianClient extends EventEmitter<{ lost: []; up: [] }> {
  #child: GuardianProcess | undefined;
  #wanted = false;
  #going = false;
  #ending = false;
  #beats = 0;
  #unanswered = 0;
  #restartedAt = -Infinity;
  #stopBeating: (() => void) | undefined;

  constructor(
    private readonly deviceDebts: () => readonly DeviceDebt[],
    private readonly spawn = startGuardian,
  ) {
    super();
  }

  /** Starts the guardian, unless that has been done. Later messages wait in the pipe while it loads. */
  ensure(): void {
    if (!this.#wanted) this.#start();
    this.#wanted = true;
  }

  brief(): void {
    if (this.#child) this.#send({ type: 'accounts', accounts: this.deviceDebts() });
  }

  /** Heartbeats run only while something is going, so that an idle controller is neither woken nor killed. */
  setGoing(going: boolean): void {
    this.#going = going;
    if (going) this.ensure();
    this.#stopBeating?.();
    if (going) this.#stopBeating = every(BEAT_MS, () => this.#beat());
    this.#beat();
  }

  /** The guardian sees to it that this process ends in time, and then pays whatever is left. */
  ending(): void {
    this.#ending = true;
    this.#send({ type: 'ending' });
  }

  #beat(): void {
    const echo = ++this.#beats % BEATS_PER_ECHO === 0;
    if (echo && this.#unanswered++ >= MAX_UNANSWERED) this.#child?.kill('SIGKILL');
    this.#send({ type: 'beat', going: this.#going, echo });
  }

  #send(message: GuardianMessage): void {
    if (!this.#child) return;
    if (this.#child.stdin.writableLength > MAX_UNREAD_BYTES) this.#child.kill('SIGKILL');
    else this.#child.stdin.write(encodeForGuardian(message));
  }

  #start(): void {
    const first: GuardianMessage[] = [
      { type: 'accounts', accounts: this.deviceDebts() },
      { type: 'beat', going: this.#going, echo: true },
    ];
    try {
      this.#child = this.spawn(process.pid, first);
    } catch {
      return this.#replace();
    }
    this.#unanswered = 0;
    this.#child.stdout.on('data', () => (this.#unanswered = 0)).once('data', () => this.emit('up'));
    this.#child.once('close', () => this.#replace());
    if (this.#ending) this.ending();
  }

  #replace(): void {
    this.#child = undefined;
    this.emit('lost');
    const waitMs = Math.max(0, this.#restartedAt + RESTART_EVERY_MS - now());
    this.#restartedAt = now() + waitMs;
    setTimeout(() => this.#start(), waitMs).unref();
  }
}
