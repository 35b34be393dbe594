/** A hand at the far end of a link, in a world whose time is stepped a millisecond at a time. */
import { resolveSettings } from '../../src/config/load.js';
import { InputDecoder } from '../../src/console/terminal/decoder.js';
import { Hand } from '../../src/safety/hand.js';
import { kitty } from './terminal.js';

export const MOTIONS = {
  w: { forward: 1, turn: 0 },
  up: { forward: 1, turn: 0 },
  s: { forward: -1, turn: 0 },
  a: { forward: 0, turn: 1 },
  u: { command: 'jog' },
};

/** How each kind of terminal reports a key going down, repeating and coming up. */
const TERMINALS = {
  xterm: { press: (key) => key, repeat: (key) => key, release: () => '' },
  kitty,
  wezterm: { ...kitty, repeat: kitty.press },
};

export class World {
  nowMs = 0;
  stops = [];
  judged = [];
  disarms = [];
  armed = true;
  leftOn = false;
  /** The console gets no processor time until then. */
  frozenUntilMs = 0;
  /** Called whenever the hand has taken an event or the time, which is when its wish would be sent. */
  onTaken = () => {};
  #stalledUntilMs = 0;
  #dueAtMs = 0;
  #inFlight = [];
  #repeating;
  #decoder = new InputDecoder();

  /** With `distant`, the link lies between console and controller, and the terminal is at hand. */
  constructor(
    kind = 'xterm',
    { roundTripMs = 2, answers = true, distant = false, drive = {}, gamepad = {} } = {},
  ) {
    const settings = resolveSettings({ drive, gamepad }, '', {});
    Object.assign(this, { keys: TERMINALS[kind], roundTripMs, answers, distant });
    this.hand = new Hand(settings.drive, settings.gamepad, distant);
    this.tap('r');
    this.pass(2 * roundTripMs + 1000);
    this.judged = [];
  }

  get motion() {
    return this.hand.wish?.motion ?? null;
  }

  get reasons() {
    return this.stops.map(({ type }) => type);
  }

  /** Bytes from the terminal, or an event as it is. */
  send(event, delayMs = this.distant ? 0 : this.roundTripMs / 2, crossesLink = !this.distant) {
    this.#inFlight.push({ event, atMs: this.nowMs + delayMs, crossesLink });
    return this;
  }

  /** A keyboard repeats only the last key that went down. */
  down(key, delayMs = 500, everyMs = 33) {
    this.#repeating = { key, atMs: this.nowMs + delayMs, everyMs };
    return this.send(this.keys.press(key));
  }

  up(key) {
    if (this.#repeating?.key === key) this.#repeating = undefined;
    return this.send(this.keys.release(key));
  }

  tap(key) {
    return this.down(key).up(key);
  }

  /** Another window takes the keyboard, so neither repeats nor a release come. */
  grab() {
    this.#repeating = undefined;
    return this;
  }

  stall(forMs) {
    this.#stalledUntilMs = this.nowMs + forMs;
    return this;
  }

  pad(type, number, value, initial = false) {
    return this.send({ type, number, value, initial }, 0, false).pass(1);
  }

  pass(ms, watch = () => {}) {
    for (let count = 0; count < ms; count++) {
      this.nowMs++;
      this.#step();
      watch(this);
    }
    return this;
  }

  /** The time until nothing moves. */
  timeToStop() {
    const fromMs = this.nowMs;
    while (this.motion && this.nowMs - fromMs < 60_000) this.pass(1);
    return this.nowMs - fromMs;
  }

  #step() {
    const repeating = this.#repeating;
    if (repeating?.atMs <= this.nowMs) {
      repeating.atMs += repeating.everyMs;
      this.send(this.keys.repeat(repeating.key));
    }
    if (this.nowMs < this.frozenUntilMs) return;
    // Timers run ahead of reads.
    if (this.nowMs >= this.#dueAtMs) this.#take(undefined);
    const arrived = ({ atMs, crossesLink }) =>
      atMs <= this.nowMs && !(crossesLink && this.nowMs < this.#stalledUntilMs);
    const due = this.#inFlight.filter(arrived).sort((a, b) => a.atMs - b.atMs);
    this.#inFlight = this.#inFlight.filter((item) => !arrived(item));
    for (const { event } of due) {
      for (const input of typeof event === 'string'
        ? this.#decoder.push(Buffer.from(event), this.nowMs)
        : [event])
        this.#take(input);
    }
  }

  #take(event) {
    const { hand, armed, leftOn } = this;
    for (const judged of hand.take(event, this.nowMs, this.listening)) {
      this.judged.push(judged);
      if (judged.type === 'pad-enable') hand.hold(judged, 'rover');
      else if (MOTIONS[judged.name]) hand.hold(judged, 'rover', MOTIONS[judged.name]);
    }
    const { pingTerminal, pingController, disarm } = hand.duties({ armed, leftOn });
    if (pingTerminal !== undefined && this.answers)
      this.send({ type: 'answer', tag: pingTerminal }, this.distant ? 1 : this.roundTripMs);
    if (pingController !== undefined)
      this.send({ type: 'pong', tag: pingController }, this.roundTripMs, true);
    if (disarm) this.disarms.push({ why: disarm, atMs: this.nowMs });
    const stop = hand.takeStop();
    if (stop) this.stops.push(stop);
    this.#dueAtMs = hand.dueAt(armed);
    this.onTaken();
  }
}
