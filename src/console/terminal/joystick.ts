import { closeSync, constants, openSync, readSync } from 'node:fs';
import type { Settings } from '../../config/schema.js';
import { codeOf, fileProblem } from '../../base/errors.js';
import { round } from '../../base/range.js';
import { now } from '../../base/time.js';

const POLL_MS = 10;
const REOPEN_MS = 1000;
/** Linux's js_event: a 32-bit time, a signed 16-bit value, a type and a number. */
const RECORD_BYTES = 8;
const BUTTON = 0x01;
const AXIS = 0x02;
/** Set on the records that give the state at opening. Those are no fresh presses. */
const INITIAL = 0x80;

export interface GamepadListener {
  estop(): void;
  /** The enable button has just gone down. */
  enabled(): void;
  changed(): void;
}

/** What a joystick's records ask for. No I/O. */
export class Sticks {
  /** Whether the enable button is down after a fresh press. */
  enabled = false;
  #axes = new Map<number, number>();
  #held: Buffer = Buffer.alloc(0);

  constructor(
    private readonly settings: Settings['gamepad'],
    private readonly listener: GamepadListener,
  ) {}

  get motion(): { forward: number; turn: number } {
    const { dead_zone, forward_axis, turn_axis } = this.settings;
    const read = (axis: number): number => {
      // Up and left are negative on a joystick.
      const share = Math.min(1, -(this.#axes.get(axis) ?? 0) / 32767);
      return round((Math.sign(share) * Math.max(0, Math.abs(share) - dead_zone)) / (1 - dead_zone), 3);
    };
    return { forward: read(forward_axis), turn: read(turn_axis) };
  }

  /** Throws on a record that no joystick sends. */
  push(chunk: Uint8Array): void {
    let bytes = Buffer.concat([this.#held, chunk]);
    for (; bytes.length >= RECORD_BYTES; bytes = bytes.subarray(RECORD_BYTES)) {
      const [value, type, number] = [bytes.readInt16LE(4), bytes[6]!, bytes[7]!];
      if ((type & ~INITIAL) === AXIS) this.#axes.set(number, value);
      else if ((type & ~INITIAL) !== BUTTON)
        throw new Error('not a joystick; use a device such as /dev/input/js0');
      else if (number === this.settings.estop_button && value !== 0) this.listener.estop();
      else if (number === this.settings.enable_button) {
        this.enabled = value !== 0 && type === BUTTON;
        if (this.enabled) this.listener.enabled();
      }
    }
    this.#held = bytes;
  }

  reset(): void {
    this.enabled = false;
    this.#axes.clear();
    this.#held = Buffer.alloc(0);
  }
}

/** Reads a Linux joystick device, and goes on looking for it while it is unplugged. */
export class Gamepad extends Sticks {
  /** Why it cannot be used, if that is so. */
  problem: string | undefined;
  readonly #path: string;
  readonly #changed: () => void;
  readonly #buffer = Buffer.alloc(64 * RECORD_BYTES);
  #fd: number | undefined;
  #reopenAt = 0;

  constructor(path: string, settings: Settings['gamepad'], listener: GamepadListener) {
    super(settings, listener);
    this.#path = path;
    this.#changed = () => listener.changed();
    // Node can wait on a character device only by blocking a pool thread, which would hold up exit.
    setInterval(() => this.#poll(), POLL_MS).unref();
  }

  #poll(): void {
    if (now() < this.#reopenAt) return;
    try {
      this.#fd ??= openSync(this.#path, constants.O_RDONLY | constants.O_NONBLOCK);
      const count = readSync(this.#fd, this.#buffer);
      if (count === 0) return this.#lose(`${this.#path} is unplugged`);
      this.problem = undefined;
      this.push(this.#buffer.subarray(0, count));
      this.#changed();
    } catch (error) {
      if (codeOf(error) === 'EAGAIN') return void (this.problem = undefined);
      if (this.#fd !== undefined) closeSync(this.#fd);
      this.#fd = undefined;
      this.#reopenAt = now() + REOPEN_MS;
      const known = { ENODEV: 'is unplugged', EACCES: 'is forbidden; join the input group' }[
        codeOf(error) ?? ''
      ];
      this.#lose(known ? `${this.#path} ${known}` : fileProblem(this.#path, error));
    }
  }

  #lose(problem: string): void {
    if (problem === this.problem) return;
    this.problem = problem;
    this.reset();
    this.#changed();
  }
}
