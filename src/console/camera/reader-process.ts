/** Keeps a reader running for one camera. A reader that dies or hangs is replaced. */
import { type ChildProcess, fork } from 'node:child_process';
import type { FromReader, ToReader } from '../../camera/reader-messages.js';

/** Counted in ticks, so that a pause of this process is not blamed on the reader. */
const HUNG_AFTER_S = 5;

export interface ReaderListener {
  message(message: FromReader): void;
  /** Whatever the reader was asked for will not come. */
  lost(): void;
}

export class ReaderProcess {
  #child: ChildProcess | undefined;
  #silentS = 0;
  readonly #timer = setInterval(() => this.#check(), 1000).unref();

  constructor(
    private readonly start: Extract<ToReader, { type: 'start' }>,
    private readonly listener: ReaderListener,
  ) {
    this.#check();
  }

  /** Tells whether there was a reader to take it. */
  send(message: ToReader): boolean {
    if (!this.#child?.connected) return false;
    this.#child.send(message, () => {});
    return true;
  }

  close(): void {
    clearInterval(this.#timer);
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
  }

  #check(): void {
    if (this.#child && ++this.#silentS > HUNG_AFTER_S) this.#child.kill('SIGKILL');
    if (this.#child) return;
    try {
      this.#launch();
    } catch {
      this.listener.lost();
    }
  }

  #launch(): void {
    // A session of its own keeps it, and its ssh, away from the terminal.
    const child = fork(new URL('camera.js', import.meta.url), {
      detached: true,
      execArgv: [...process.execArgv, '--v8-pool-size=1'],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    const lost = (): void => {
      if (this.#child !== child) return;
      this.#child = undefined;
      this.listener.lost();
    };
    child.on('error', lost).on('exit', lost);
    child.on('message', (message: FromReader) => {
      if (this.#child !== child) return;
      this.#silentS = 0;
      this.listener.message(message);
    });
    [this.#child, this.#silentS] = [child, 0];
    this.send(this.start);
  }
}
