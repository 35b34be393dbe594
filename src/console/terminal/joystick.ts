import { closeSync, constants, openSync } from 'node:fs';
import { codeOf, fileProblem } from '../../base/errors.js';
import { now } from '../../base/time.js';
import type { PadEvent } from '../../safety/pad.js';
import { readWaiting } from '../../transport/pace.js';

const POLL_MS = 10;
const REOPEN_MS = 1000;
/** Linux's js_event: a 32-bit time, a signed 16-bit value, a type and a number. */
const RECORD_BYTES = 8;
const BUTTON = 0x01;
const AXIS = 0x02;
/** Set on the records that give the state at opening. Those are no fresh presses. */
const INITIAL = 0x80;

/** Cuts a joystick's bytes into events. No I/O. */
export class JoystickDecoder {
  #held: Buffer = Buffer.alloc(0);

  /** Throws on a record that no joystick sends. */
  *push(chunk: Uint8Array): Generator<PadEvent> {
    let bytes = Buffer.concat([this.#held, chunk]);
    for (; bytes.length >= RECORD_BYTES; bytes = bytes.subarray(RECORD_BYTES)) {
      const [value, kind, number] = [bytes.readInt16LE(4), bytes[6]! & ~INITIAL, bytes[7]!];
      const initial = (bytes[6]! & INITIAL) !== 0;
      if (kind === AXIS) yield { type: 'axis', number, value: Math.max(-1, value / 32767), initial };
      else if (kind === BUTTON) yield { type: 'button', number, value: Number(value !== 0), initial };
      else throw new Error('not a joystick; use a device such as /dev/input/js0');
    }
    this.#held = bytes;
  }
}

/** Reads a Linux joystick device, and goes on looking for it while it is unplugged. */
export class Joystick {
  /** Why it cannot be used, if that is so. */
  problem: string | undefined;
  readonly #buffer = Buffer.alloc(64 * RECORD_BYTES);
  #decoder = new JoystickDecoder();
  #fd: number | undefined;
  #reopenAt = 0;

  constructor(
    private readonly path: string,
    private readonly listener: (event: PadEvent | { type: 'pad-lost' }) => void,
  ) {
    // Node can wait on a character device only by blocking a pool thread, which would hold up exit.
    setInterval(() => this.#poll(), POLL_MS).unref();
  }

  #poll(): void {
    if (now() < this.#reopenAt) return;
    let events: PadEvent[] = [];
    try {
      this.#fd ??= openSync(this.path, constants.O_RDONLY | constants.O_NONBLOCK);
      const bytes = readWaiting(this.#fd, this.#buffer);
      if (bytes?.length === 0) return this.#lose(`${this.path} is unplugged`);
      this.problem = undefined;
      if (bytes) events = [...this.#decoder.push(bytes)];
    } catch (error) {
      if (this.#fd !== undefined) closeSync(this.#fd);
      this.#fd = undefined;
      this.#reopenAt = now() + REOPEN_MS;
      const known = { ENODEV: 'is unplugged', EACCES: 'is forbidden; join the input group' }[
        codeOf(error) ?? ''
      ];
      this.#lose(known ? `${this.path} ${known}` : fileProblem(this.path, error));
    }
    events.forEach(this.listener);
  }

  #lose(problem: string): void {
    if (problem === this.problem) return;
    this.problem = problem;
    this.#decoder = new JoystickDecoder();
    this.listener({ type: 'pad-lost' });
  }
}
