import { isatty, ReadStream } from 'node:tty';
import { UsageError } from '../../base/errors.js';
import { TerminalWriter } from '../../base/terminal-writer.js';
import { now, until } from '../../base/time.js';
import { Pings, type PingTag } from '../../safety/pings.js';
import { EscPrompter } from './esc-prompter.js';

/**
 * Alternate screen, no cursor, no wrapping, bracketed paste, focus reports, kitty keys with releases,
 * and mouse reports, without which most terminals turn the wheel into arrow keys.
 */
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h\x1b[?1004h\x1b[>15u\x1b[?1000h\x1b[?1006h\x1b[2J';
const LEAVE = '\x1b[?1006l\x1b[?1000l\x1b[<u\x1b[?1004l\x1b[?2004l\x1b[?7h\x1b[0m\x1b[?25h\x1b[?1049l';
/** The title is kept on the terminal's stack meanwhile. One without a stack is left with no title, not with ours. */
const setTitle = (title: string): string => `\x1b[22;2t\x1b]2;${title}\x1b\\`;
const RESTORE_TITLE = '\x1b]2;\x1b\\\x1b[23;2t';
export const BELL = '\x07';
/**
 * The ping for each tag: a request for the terminal's status, and one for its primary attributes.
 * Nothing else in the console may ask either, since the answer would pass for that of a ping.
 */
export const PINGS = ['\x1b[5n', '\x1b[c'] as const;
export const WHAT_ARE_YOU = '\x1b[>c';
const LEAVE_TIMEOUT_MS = 500;
const READ_BYTES = 64 * 1024;

export function requireTerminal(): void {
  if (isatty(0) && isatty(1)) return;
  const missing = isatty(0) ? 'output' : 'input';
  throw new UsageError(
    `standard ${missing} is not a terminal; run this in one (over ssh, with -t), or use "roverdeck status"`,
  );
}

/** A camera's picture, which is written around the pings and paced by their answers. */
export interface PingListener {
  /** It must call `ping` at once, which sends the ping and gives its time. */
  aroundPing(ping: () => number): void;
  answered(sentAtMs: number): void;
  /** Hears of all output, its own included. */
  wrote(text: string): void;
}

/** The terminal's modes, and output that never waits for it. */
export class Terminal {
  readonly #writer = new TerminalWriter();
  readonly #escPrompter = new EscPrompter((text) => this.write(text));
  #input: ReadStream | undefined;
  readonly #pings = new Pings(false);
  entered = false;
  pingListener: PingListener | undefined;
  /** It has answered kitty's graphics query. */
  graphics = false;
  /** A cell's size in pixels. This is a guess until the terminal has told it. */
  cell = { width: 8, height: 16 };
  /** For the window's title. It must be printable. */
  robot: string | undefined;

  constructor() {
    process.on('exit', () => this.#restore());
  }

  /** While this is true, frames are dropped. */
  get backedUp(): boolean {
    return this.#writer.writableLength > 0;
  }

  write(text: string): void {
    this.#writer.write(text);
    this.pingListener?.wrote(text);
  }

  ping(tag: PingTag): void {
    const ping = (): number => {
      const sentAtMs = now();
      this.#pings.add(tag, sentAtMs);
      this.write(PINGS[tag]!);
      return sentAtMs;
    };
    if (this.pingListener) this.pingListener.aroundPing(ping);
    else ping();
  }

  answered(tag: PingTag): void {
    const sentAtMs = this.#pings.match(tag);
    if (sentAtMs !== undefined) this.pingListener?.answered(sentAtMs);
  }

  /** Reads the terminal directly: `process.stdin` restarts its read at every key. `data` must not keep its chunk. */
  listen(data: (chunk: Buffer) => void, hungUp: () => void): ReadStream {
    const buffer = Buffer.alloc(READ_BYTES);
    const callback = (count: number): boolean => {
      const chunk = buffer.subarray(0, count);
      this.#escPrompter.heard(chunk);
      data(chunk);
      return true;
    };
    const options = { readable: true, onread: { buffer, callback } };
    return (this.#input = new ReadStream(0, options).on('end', hungUp).on('error', hungUp));
  }

  enter(): void {
    // The shell may have changed the mode while this process was stopped, and libuv would not notice.
    this.#setRaw(false);
    this.#setRaw(true);
    const enter = ENTER + setTitle(this.robot ? `${this.robot} - roverdeck` : 'roverdeck');
    this.write(this.entered ? RESTORE_TITLE + LEAVE + enter : enter);
    this.entered = true;
    this.#escPrompter.start();
  }

  async leave(): Promise<void> {
    this.#escPrompter.stop();
    if (this.#escPrompter.awaitsAnswer) await until(LEAVE_TIMEOUT_MS, () => !this.#escPrompter.awaitsAnswer);
    this.#restore();
    await until(LEAVE_TIMEOUT_MS, () => !this.backedUp);
  }

  #restore(): void {
    if (!this.entered) return;
    this.entered = false;
    this.write(RESTORE_TITLE + LEAVE);
    this.#setRaw(false);
  }

  #setRaw(raw: boolean): void {
    try {
      this.#input?.setRawMode(raw);
    } catch {
      // The terminal has hung up.
    }
  }
}
