import { safeJson } from '../../base/text.js';
import type { Client } from '../client.js';
import { statusJson } from '../protocol/snapshot.js';

/** Lines that follow each other this closely are one answer. */
const ANSWER_MS = 5;
/** Replies are dropped beyond this, and status lines far sooner. */
const MAX_UNREAD_BYTES = 256 * 1024;

export interface Output {
  readonly writableLength: number;
  write(text: string): unknown;
}

/** What a program reads. In lockstep, a status waits until the last one was answered, so none grows old unread. */
export class StatusFeed {
  /** The program has not answered the last status. Only in lockstep. */
  awaitsAnswer = false;
  #started = false;
  #unsent = false;
  #answer: NodeJS.Timeout | undefined;

  constructor(
    private readonly client: Client,
    private readonly output: Output,
    private readonly lockstep: boolean,
  ) {
    client.on('state', () => {
      this.#unsent = true;
      this.#offer();
    });
  }

  /** Whether this program may move things. */
  get allowed(): boolean {
    const { snapshot, welcome } = this.client;
    return snapshot.programs?.some(({ client, allowed }) => client === welcome.client && allowed) ?? false;
  }

  start(): void {
    this.#started = true;
  }

  /** The program has written a line. */
  answered(): void {
    if (!this.awaitsAnswer || this.#answer) return;
    this.#answer = setTimeout(() => {
      this.#answer = undefined;
      this.awaitsAnswer = false;
      this.#offer();
    }, ANSWER_MS);
  }

  print(line: object): void {
    if (this.output.writableLength < MAX_UNREAD_BYTES) this.output.write(`${safeJson(line)}\n`);
  }

  #offer(): void {
    if (!this.#started || !this.#unsent || this.awaitsAnswer || this.output.writableLength > 0) return;
    this.#unsent = false;
    this.awaitsAnswer = this.lockstep;
    this.print({ type: 'status', ...statusJson(this.client.snapshot), allowed: this.allowed });
  }
}
