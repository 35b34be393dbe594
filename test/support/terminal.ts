/** A pseudo-terminal with an emulator on its far end, which can misbehave as terminals and networks do. */
import { spawn } from '@lydell/node-pty';
import { eventually } from './eventually.js';
import { Operator } from './operator.js';

const ANSWERS = { '\x1b[6n': '\x1b[1;1R', '\x1b[5n': '\x1b[0n', '\x1b[c': '\x1b[?62;22c' };

/** Keys as the kitty protocol reports them. */
export const kitty = {
  press: (key) => `\x1b[${key.codePointAt(0)}u`,
  repeat: (key) => `\x1b[${key.codePointAt(0)};1:2u`,
  release: (key) => `\x1b[${key.codePointAt(0)};1:3u`,
  tap: (key) => kitty.press(key) + kitty.release(key),
};

export class Terminal extends Operator {
  output = '';
  bytes = 0;
  exit = undefined;
  /** While false, output is counted and pings are answered, but nothing is emulated or kept. */
  emulating = true;
  #answers;
  #releases;
  #down;
  #typedMeanwhile;
  #repeating;

  /** With `releases`, `tap`, `hold` and `letGo` speak the kitty protocol. */
  constructor(
    program,
    args,
    { env, columns = 80, rows = 24, answers = true, releases = false, cwd = process.cwd() },
  ) {
    super(columns, rows);
    this.#answers = this.measured = answers;
    this.#releases = releases;
    this.pty = spawn(program, args, { cols: columns, rows, env, cwd });
    this.pid = this.pty.pid;
    let tail = '';
    this.pty.onData((data) => {
      this.bytes += Buffer.byteLength(data);
      const pings = (tail + data).match(/\x1b\[([56]n|c)/g);
      tail = /\x1b(\[[56]?)?$/.exec((tail + data).slice(-3))?.[0] ?? '';
      if (pings && this.#answers) this.type(pings.map((ping) => ANSWERS[ping]).join(''));
      if (!this.emulating) return;
      this.output += data;
      this.emulator.write(data);
    });
    this.pty.onExit((exit) => {
      clearTimeout(this.#repeating);
      this.emulator.write('', () => (this.exit = exit));
    });
  }

  /** Whether every mode that the console sets has been put back. */
  get restored() {
    const { modes, buffer } = this.emulator;
    const last = (sequence) => this.output.lastIndexOf(sequence);
    const sequences = last('\x1b[<u') > last('\x1b[>15u') && last('\x1b[?25h') > last('\x1b[?25l');
    return (
      sequences &&
      buffer.active.type === 'normal' &&
      modes.wraparoundMode &&
      !modes.bracketedPasteMode &&
      !modes.sendFocusMode &&
      modes.mouseTrackingMode === 'none'
    );
  }

  type(keys) {
    if (this.#typedMeanwhile !== undefined) this.#typedMeanwhile += keys;
    else if (!this.exit) this.pty.write(keys);
  }

  tap(key) {
    this.type(this.#releases ? kitty.tap(key) : key);
  }

  /** Holds a key as a keyboard does: a press, a pause, then 30 repeats a second. */
  hold(key, delayMs = 33, repeat = this.#releases ? kitty.repeat(key) : key) {
    this.letGo();
    const send = (keys, nextMs) => {
      this.lastKeyAt = performance.now();
      this.type(keys);
      this.#repeating = setTimeout(() => send(repeat, 33), nextMs);
    };
    if (this.#releases) this.#down = key;
    send(this.#releases ? kitty.press(key) : key, delayMs);
  }

  letGo() {
    clearTimeout(this.#repeating);
    if (this.#down) this.type(kitty.release(this.#down));
    this.#down = undefined;
  }

  /** The network drops: nothing is read, and what is typed waits. */
  dropLink() {
    this.pty.pause();
    this.#typedMeanwhile = '';
  }

  /** A backlog can come in several packets. Lets through all that waits but the last escape sequence. */
  letMostThrough() {
    const waiting = this.#typedMeanwhile;
    const last = waiting.includes('\x1b') ? waiting.lastIndexOf('\x1b') : waiting.length;
    this.#typedMeanwhile = waiting.slice(last);
    if (!this.exit) this.pty.write(waiting.slice(0, last));
  }

  restoreLink() {
    const waiting = this.#typedMeanwhile;
    this.#typedMeanwhile = undefined;
    this.type(waiting);
    this.pty.resume();
  }

  resize(columns, rows) {
    this.emulator.resize(columns, rows);
    this.pty.resize(columns, rows);
  }

  async ended() {
    await eventually(
      () => `the exit, on:\n${this.screen}`,
      () => this.exit,
    );
    return this.exit.exitCode;
  }

  kill(signal) {
    clearTimeout(this.#repeating);
    if (!this.exit) this.pty.kill(signal);
  }
}
