import type { Readable } from 'node:stream';
import { now, sleep } from '../../base/time.js';
import type { Area } from '../../camera/drawing/codes.js';
import type { Geometry, Mount, Scene, Screen, Sized } from '../view/view.js';
import { ESC_TIMEOUT_MS, type Input, InputDecoder, isPress } from './decoder.js';
import { Terminal } from './modes.js';

const FRAME_MS = 100;
/** After a frame for a new state, the next regular frame waits this much longer for the next state. */
const LEEWAY_MS = 50;
/** A key's effect is drawn this soon after the previous frame. */
const KEY_FRAME_MS = 30;
/** The time between frames while the terminal is not answering. The network would queue every one. */
const SILENT_FRAME_MS = 1000;

export interface Program<Shown = Scene> {
  scene(): Shown;
  /** `listening` is false before the first frame, while leaving, and for keys that were read with a Space. */
  input(input: Input, listening: boolean): void;
  /** Whether the terminal is keeping up. */
  listening(): boolean;
  /** The screen is up, at start or after a suspension. */
  resume(): void;
  /** The screen is about to go. Resolves once all is made safe, or with false if it could not be. */
  pause(cause: string, final: boolean): Promise<boolean>;
}

/** Runs a full-screen program: input, frames, signals, Ctrl+Z, and a restored terminal on every way out. */
export class FullScreen<Shown = Scene> implements Geometry {
  readonly terminal = new Terminal();
  #program!: Program<Shown>;
  #input!: Readable;
  #screen: Screen<Shown> | undefined;
  #active = false;
  #ending = false;
  #suspending = false;
  #frameAt = 0;
  #frameDueAt = 0;
  #frameTimer: NodeJS.Timeout | undefined;
  #finish!: (error?: Error) => void;

  constructor(private readonly mount: Mount<Shown>) {}

  /** Resolves when the program has ended and the terminal is restored. Rejects after that on a crash. */
  async run(program: Program<Shown>): Promise<void> {
    this.#program = program;
    const finished = new Promise<Error | undefined>((resolve) => (this.#finish = resolve));
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const)
      process.on(signal, () => this.quit(`the console got ${signal}`));
    process.on('uncaughtException', (error) => this.quit('the console failed', error));
    process.on('SIGTSTP', this.#onStopSignal);
    process.on('SIGCONT', () => this.#active && void this.#enter());
    process.stdout.on('resize', () => this.#redraw());
    this.#readInput();
    await this.#enter();
    const error = await finished;
    if (error) throw error;
  }

  quit(cause: string, error?: Error): void {
    if (this.#ending) return;
    this.#ending = true;
    this.#active = false;
    const finish = (): Promise<void> => this.#leave().then(() => this.#finish(error));
    void this.#program.pause(cause, true).then(finish, finish);
  }

  /** The screen exists by the time this is called, since input is ignored until the first frame. */
  at(column: number, row: number): ReturnType<Geometry['at']> {
    return this.#screen!.at(column, row);
  }

  reach(): ReturnType<Geometry['reach']> {
    return this.#screen!.reach();
  }

  cameraBox(): Area | undefined {
    return this.#screen?.cameraBox?.();
  }

  /** Draws soon, without waiting for the next regular frame. */
  hurry(): void {
    this.#drawAt(Math.min(this.#frameDueAt, this.#frameAt + KEY_FRAME_MS));
  }

  /** Draws a new state at once, in place of the next regular frame, which saves a timer's wake-up. */
  news(): void {
    if (!this.terminal.entered || now() - this.#frameAt < KEY_FRAME_MS) return this.hurry();
    this.#frameDueAt = now() + LEEWAY_MS;
    this.#draw();
  }

  #readInput(): void {
    const decoder = new InputDecoder((ability) => {
      if (ability.type === 'graphics') this.terminal.graphics = true;
      else this.terminal.cell = { width: ability.width, height: ability.height };
    });
    let escTimer: NodeJS.Timeout | undefined;
    const deliver = (inputs: Input[]): void => {
      // An e-stop goes first, and nothing that was read with it may undo it.
      const space = inputs.find((input) => isPress(input, 'space'));
      if (space) this.#program.input(space, this.#active);
      for (const input of inputs) {
        if (input.type === 'answer') this.terminal.answered(input.tag);
        if (isPress(input, 'ctrl+c')) this.quit('the console quit');
        else if (isPress(input, 'ctrl+z')) void this.#suspend(0);
        else if (!isPress(input, 'space')) this.#program.input(input, this.#active && !space);
      }
    };
    const read = (chunk: Buffer): void => {
      clearTimeout(escTimer);
      deliver(decoder.push(chunk, now()));
      if (decoder.holdsEsc) escTimer = setTimeout(() => deliver(decoder.flush()), ESC_TIMEOUT_MS);
    };
    this.#input = this.terminal.listen(read, () => this.quit('the terminal hung up'));
  }

  async #enter(): Promise<void> {
    this.#active = false;
    this.terminal.enter();
    this.#input.resume();
    // Two turns of the event loop read, and so drop, whatever was typed ahead.
    await sleep(1);
    await sleep(1);
    if (this.#ending) return;
    this.#screen ??= this.mount(this.#view(), this.terminal, (error) =>
      this.quit('the console failed', error),
    );
    this.#active = true;
    this.#program.resume();
    this.#redraw();
  }

  async #leave(): Promise<void> {
    clearTimeout(this.#frameTimer);
    await this.terminal.leave();
  }

  readonly #onStopSignal = (): void => void this.#suspend(process.pid);

  /** Ctrl+Z stops the whole job (pid 0), as the terminal driver would have outside raw mode. */
  async #suspend(pid: number): Promise<void> {
    if (!this.#active || this.#suspending) return;
    this.#suspending = true;
    this.#active = false;
    if ((await this.#program.pause('the console was suspended', false)) && !this.#ending)
      await this.#stop(pid);
    this.#suspending = false;
    if (!this.#ending) await this.#enter();
  }

  async #stop(pid: number): Promise<void> {
    await this.#leave();
    this.#input.pause();
    process.off('SIGTSTP', this.#onStopSignal);
    process.kill(pid, 'SIGTSTP');
    // The stop happens here. Its SIGCONT is handled, and ignored, during this pause.
    await sleep(20);
    process.on('SIGTSTP', this.#onStopSignal);
  }

  #view(): Sized<Shown> {
    return {
      ...this.#program.scene(),
      columns: process.stdout.columns || 80,
      rows: process.stdout.rows || 24,
    };
  }

  #redraw(): void {
    if (!this.#active) return;
    this.#screen?.invalidate();
    this.#drawAt(now());
  }

  #drawAt(timeMs: number): void {
    if (!this.terminal.entered || !this.#screen) return;
    clearTimeout(this.#frameTimer);
    this.#frameDueAt = timeMs;
    this.#frameTimer = setTimeout(() => this.#draw(), Math.max(0, timeMs - now()));
  }

  #draw(): void {
    const wanted = this.#program.listening() || now() - this.#frameAt >= SILENT_FRAME_MS;
    if (wanted && !this.terminal.backedUp) {
      this.#frameAt = now();
      this.#screen?.show(this.#view());
    }
    this.#drawAt(Math.max(this.#frameDueAt + FRAME_MS, now() + KEY_FRAME_MS));
  }
}
