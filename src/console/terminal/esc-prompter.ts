import { now } from '../../base/time.js';

/** A request for the cursor's position, wrapped so that GNU screen hands it to the terminal outside. */
const REQUEST = '\x1bP\x1b[6n\x1b\\';
const ANSWER = /\x1b\[\d+;\d+R/;
const EVERY_MS = 200;
/** Screen drops the request of a window that is not on show. */
const LOST_AFTER_MS = 2000;

/**
 * While mouse reports are on, GNU screen keeps an Esc back until the terminal sends something more, so
 * Esc alone would not disarm. Inside screen, this makes the terminal send something five times a second.
 */
export class EscPrompter {
  readonly #inScreen: boolean;
  #timer: NodeJS.Timeout | undefined;
  #askedAtMs = -Infinity;
  #answers = false;

  constructor(
    private readonly write: (text: string) => void,
    env: NodeJS.ProcessEnv = process.env,
  ) {
    // Only TERM survives ssh and sudo. tmux may set the same, and ignores the request.
    this.#inScreen = Boolean(env['STY']) || (env['TERM']?.startsWith('screen') ?? false);
  }

  /** Leaving now would leave that answer to the shell. */
  get awaitsAnswer(): boolean {
    return this.#answers && this.#isAsking;
  }

  start(): void {
    if (this.#inScreen) this.#timer ??= setInterval(() => this.#ask(), EVERY_MS).unref();
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  /** Takes all that the terminal sends. */
  heard(chunk: Buffer): void {
    if (!this.#isAsking || !ANSWER.test(chunk.toString('latin1'))) return;
    this.#answers = true;
    this.#askedAtMs = -Infinity;
  }

  get #isAsking(): boolean {
    return now() - this.#askedAtMs < LOST_AFTER_MS;
  }

  #ask(): void {
    if (this.#isAsking) return;
    this.#askedAtMs = now();
    this.write(REQUEST);
  }
}
