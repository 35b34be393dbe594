/** What an operator does at any terminal: reads the screen, and presses again if a key was not taken. */
import xterm from '@xterm/headless';
import { now, sleep } from '../../src/base/time.js';
import { eventually } from './eventually.js';
import { noteStep } from './re-presses.js';
import { works } from './works.js';

const PATIENCE_MS = 1500;
const TRIES = 5;

/**
 * Does `act` until `condition` follows, since after a stall the console rightly drops the keys that waited.
 * It shows only that something works, so never stop anything with it. Its re-presses are counted under `what`.
 */
export function insist(what, act, condition, operator = undefined) {
  const [from, patienceMs] = [now(), operator?.patienceMs ?? PATIENCE_MS];
  return works(async () => {
    for (let tries = 1; tries <= TRIES; tries++) {
      await act();
      const deadline = now() + (tries < TRIES ? 1 : 5) * patienceMs;
      while (!condition() && now() < deadline) await sleep(2);
      if (condition()) return noteStep(what, from, tries);
    }
    throw new Error(`${TRIES} tries did not bring ${what}${operator ? `, on:\n${operator.screen}` : ''}`);
  });
}

/** A subclass feeds `emulator`, and gives `tap(key)`, `hold(key)` and `letGo()`. */
export class Operator {
  /** Whether the banner is to show a round trip. */
  measured = true;
  /** How long to wait for the screen before pressing again. */
  patienceMs = PATIENCE_MS;
  /** Waits read the screen far more often than it changes. */
  #screen;

  constructor(columns, rows) {
    this.emulator = new xterm.Terminal({ cols: columns, rows, allowProposedApi: true });
    this.emulator.onWriteParsed(() => (this.#screen = undefined));
    this.emulator.onResize(() => (this.#screen = undefined));
  }

  get screen() {
    const buffer = this.emulator.buffer.active;
    return (this.#screen ??= Array.from({ length: this.emulator.rows }, (_, y) =>
      buffer
        .getLine(buffer.baseY + y)
        .translateToString(true, 0, this.emulator.cols)
        .trimEnd(),
    ).join('\n'));
  }

  get banner() {
    return this.screen.split('\n')[0];
  }

  has(expected) {
    return typeof expected === 'string' ? this.screen.includes(expected) : expected.test(this.screen);
  }

  shows(expected, timeoutMs = undefined) {
    return eventually(
      () => `${expected} on:\n${this.screen}`,
      () => this.has(expected),
      timeoutMs,
    );
  }

  /** Resolves once the console is up, every device is live and keys are taken. */
  ready() {
    // A narrow banner has no room for the link.
    const linked = () => !this.measured || !/\blink (?!\d)/.test(this.banner);
    return works(() =>
      eventually(
        () => `live devices and a measured link on:\n${this.screen}`,
        () => this.has('SPACE e-stop') && !this.has(/offline|waiting|Reading/) && linked(),
      ),
    );
  }

  /** Taps keys that do no harm when tapped twice, until the screen shows `expected`. */
  press(keys, expected, tap = (key) => this.tap(key)) {
    return insist(
      `${expected} after ${JSON.stringify(keys)}`,
      async () => {
        for (const key of keys) await tap(key);
      },
      () => this.has(expected),
      this,
    );
  }

  arm() {
    return this.press('r', /^ ARMED/);
  }

  /** Clears the e-stop, which leaves the console disarmed. */
  async clear() {
    await this.press('r', 'Clear the e-stop?');
    await this.press('y', /^ DISARMED/);
  }
}
