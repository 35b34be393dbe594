/** The controller's end of its guardian: it briefs it, sends it heartbeats, and replaces it. */
import { EventEmitter } from 'node:events';
import { LineSplitter } from '../base/lines.js';
import { every } from '../base/ticker.js';
import type { DeviceDebt } from '../ledger/device-debt.js';
import {
  encodeForGuardian,
  type GuardianProcess,
  type GuardianMessage,
  startGuardian,
  type Unstoppable,
} from '../ledger/guardian-protocol.js';

const BEAT_MS = 100;
const BEATS_PER_ECHO = 10;
/** A guardian that has left this many requests for an echo unanswered is frozen itself. */
const MAX_UNANSWERED = 4;
const MAX_UNREAD_BYTES = 256 * 1024;
const MAX_LINE_BYTES = 16 * 1024;
/** A lost guardian is replaced at once. After this many in a row that never came up, there is a pause between tries. */
const MAX_FAILED_STARTS = 3;
const RETRY_MS = 1000;

export class GuardianClient extends EventEmitter<{ lost: []; loaded: [] }> {
  /** The devices that the guardian could not stop: none, if all is well. `undefined` while one is loading. */
  unstoppable: readonly Unstoppable[] | undefined;
  #child: GuardianProcess | undefined;
  #recording: string | undefined;
  #wanted = false;
  #going = false;
  #ending = false;
  #beats = 0;
  #unanswered = 0;
  #failedStarts = 0;
  #stopBeating: (() => void) | undefined;

  constructor(
    private readonly deviceDebts: () => readonly DeviceDebt[],
    private readonly spawn = startGuardian,
  ) {
    super();
  }

  /** Starts the guardian, unless that has been done. Later messages wait in the pipe while it loads. */
  ensure(): void {
    if (this.#wanted) return;
    this.#wanted = true;
    this.#start();
  }

  brief(): void {
    if (this.#child)
      this.#send({ type: 'accounts', accounts: this.deviceDebts(), recording: this.#recording });
  }

  /** Names the file to which a guardian's stop is added. */
  setRecording(file: string | undefined): void {
    if (file === this.#recording) return;
    this.#recording = file;
    this.brief();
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
      { type: 'accounts', accounts: this.deviceDebts(), recording: this.#recording },
      { type: 'beat', going: this.#going, echo: true },
    ];
    this.#failedStarts++;
    try {
      this.#child = this.spawn(process.pid, first);
    } catch {
      return this.#replace();
    }
    this.#unanswered = 0;
    const lines = new LineSplitter(MAX_LINE_BYTES);
    this.#child.stdout.on('data', (chunk: Buffer) => {
      this.#unanswered = 0;
      for (const line of lines.push(chunk)) {
        // An empty line is an echo. A module that NODE_OPTIONS loads may print anything.
        if (!/^\[(\]|\{"id":)/.test(String(line))) continue;
        this.#failedStarts = 0;
        this.#loaded(JSON.parse(String(line)) as Unstoppable[]);
      }
    });
    this.#child.once('close', () => this.#replace());
    if (this.#ending) this.ending();
  }

  #loaded(unstoppable: readonly Unstoppable[]): void {
    this.unstoppable = unstoppable;
    this.emit('loaded');
  }

  /** The new one is started in this same turn, so that a controller that freezes next is watched. */
  #replace(): void {
    this.#child = undefined;
    if (this.#failedStarts < MAX_FAILED_STARTS) {
      this.unstoppable = undefined;
      this.#start();
      if (this.#child) this.emit('lost');
      return;
    }
    setTimeout(() => this.#start(), RETRY_MS).unref();
    this.#loaded(this.deviceDebts().map(({ entry }) => ({ id: entry.id, problem: 'it does not start' })));
  }
}
