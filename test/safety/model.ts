/** What may move, by the rules in docs/guide/safety.md. It imports nothing from the program and is told only of events. */

const FRESH_MS = 250;
const GONE_MS = 1000;
const FIRST_PRESS_MS = 700;
const UNCONFIRMED_MS = 3000;
/** The longest that a stalled terminal can go unnoticed. */
const UNNOTICED_MS = 235;
/** A key's way from the terminal, and a step of the clock. */
const TRANSIT_MS = 2;

/** The controller's side: exactly what is going after each request. */
export class ControllerModel {
  mode = 'disarmed';
  driven = 'rover';
  /** The one motion that lasts only while it is renewed. */
  held;
  /** Devices that a command has left going. */
  leftOn = new Set();
  #percent = 50;
  #linked = new Set();
  #inUse = new Set();
  #presses = new Set();
  #operatorAt = 0;
  /** The program that has been handed over to. */
  #program;

  take(event, now) {
    this.#age(now);
    const { type, device, program, atMs } = event;
    const fresh = now - atMs < FRESH_MS;
    const armed = this.mode === 'armed';
    const allowed = program === this.#program?.id && now - this.#operatorAt < FRESH_MS;
    const mayMove = armed && fresh && this.#linked.has(device) && (program === undefined || allowed);

    if (type === 'linkUp') this.#linked.add(device);
    if (type === 'linkLost') this.#linked.delete(device);
    if (type === 'estop' || event.estop) return this.#stopAll('estop');
    const needed = type === 'linkLost' && (device === this.driven || this.#inUse.has(device));
    if (armed && (type === 'disarm' || needed)) this.#stopAll('disarmed');
    if (type === 'clear' && fresh && this.mode === 'estop') this.mode = 'disarmed';
    if (type === 'arm' && fresh && this.mode === 'disarmed') this.mode = 'armed';
    if (['arm', 'alive', 'allow'].includes(type) && fresh) this.#operatorAt = atMs;
    if (type === 'limit') this.#percent = Math.min(100, Math.max(10, this.#percent + 10 * event.steps));
    if (type === 'select') this.driven = device;
    if ((type === 'select' || type === 'release') && !this.#program) this.held = undefined;
    if (type === 'revoke') this.#takeBack();
    if (type === 'allow' && armed && fresh && program !== this.#program?.id) {
      this.#takeBack();
      [this.held, this.#program] = [undefined, { id: program, leftOn: new Set() }];
    }
    if (type === 'heard' && fresh && program === this.#program?.id && this.#program.heardAt !== undefined)
      this.#program.heardAt = atMs;
    if (type === 'intent' && program === undefined) this.#press(event, mayMove);
    else if (type === 'intent' && mayMove) this.#hold(event, this.#percent);
    if (type === 'command' && (event.kind === 'stop' || (event.kind === 'motion' && mayMove)))
      this.#command(event);
  }

  #age(now) {
    if (this.mode === 'armed' && now - this.#operatorAt >= GONE_MS) this.#stopAll('disarmed');
    const lapsed = now - this.held?.atMs >= FRESH_MS;
    if (lapsed || now - this.#program?.heardAt >= GONE_MS) this.#takeBack();
    const unwatched = this.#program && now - this.#operatorAt >= FRESH_MS;
    if (lapsed || unwatched) this.held = undefined;
  }

  /** A press starts motion once at most, and always takes over from a program. */
  #press(intent, mayMove) {
    if (this.#presses.has(intent.press) && this.held?.press !== intent.press) return;
    this.#presses.add(intent.press);
    this.#takeBack();
    this.held = undefined;
    if (!mayMove) return;
    if ('command' in intent.motion) this.#hold(intent, 100);
    else if (intent.device === this.driven) this.#hold(intent, this.#percent);
  }

  #hold({ device, motion, press, program, atMs }, percent) {
    this.held = { device, press, atMs, percent };
    this.#inUse.add(device);
    if (program === undefined) this.#operatorAt = atMs;
    else this.#program.heardAt = atMs;
    if (program !== undefined && !('command' in motion)) this.driven = device;
  }

  /** A command ends held motion on its device, and the turn of any other program that uses the device. */
  #command({ kind, device, program, atMs }) {
    const held = this.held?.device === device;
    if (program !== this.#program?.id && (held || this.#program?.leftOn.has(device))) this.#takeBack();
    if (held) this.held = undefined;
    if (kind === 'stop') return;
    this.leftOn.add(device);
    this.#inUse.add(device);
    if (program === undefined) return;
    this.#program.leftOn.add(device);
    this.#program.heardAt = atMs;
  }

  #takeBack() {
    if (!this.#program) return;
    for (const device of this.#program.leftOn) this.leftOn.delete(device);
    this.held = this.#program = undefined;
  }

  #stopAll(mode) {
    this.mode = mode;
    this.held = this.#program = undefined;
    this.leftOn.clear();
    this.#inUse.clear();
  }
}

/** The operator's side: until when each key, and the pad, can be a reason to move. */
export class HandModel {
  /** The keys that a finger is on. */
  down = new Set();
  #until = { w: 0, a: 0, u: 0, pad: 0, stick: 0 };
  #heldUp = new Set();
  #stall = { from: 0, to: 0 };
  #pad = { enabled: false, seenAtRest: false };

  constructor(reportsReleases) {
    this.reportsReleases = reportsReleases;
  }

  isStalled(now) {
    return now < this.#stall.to;
  }

  stall(now, ms) {
    this.#stall = { from: now, to: now + ms };
  }

  /** A keyboard repeats only its newest key, so nothing confirms the others any more. */
  press(key, now) {
    this.#end([...this.down], now, UNCONFIRMED_MS);
    this.down.add(key);
    // A press that is held up for long starts nothing, though the repeats after it may.
    if (this.#stall.to - now > UNNOTICED_MS && this.#until[key] <= now) this.#heldUp.add(key);
    else this.#heldUp.delete(key);
    this.#until[key] = Infinity;
  }

  letGo(key, now) {
    this.down.delete(key);
    this.#end([key], now, this.reportsReleases ? 0 : FIRST_PRESS_MS);
  }

  /** Another window takes the keyboard, and no release will come. */
  grab(now) {
    this.#end([...this.down], now, this.reportsReleases ? UNCONFIRMED_MS : FIRST_PRESS_MS);
    this.down.clear();
  }

  /** Where releases are reported, repeats cannot pass for a fresh press afterwards. */
  blur(now) {
    if (this.isStalled(now)) return;
    this.#end(this.reportsReleases ? ['w', 'a', 'u', 'pad'] : ['pad'], now, 0);
    this.#pad.enabled = false;
  }

  enable(down, now) {
    this.#pad.enabled = down;
    this.#until.pad = now + TRANSIT_MS + (down ? UNCONFIRMED_MS : 0);
  }

  stick(pushed, now) {
    this.#pad.seenAtRest ||= !pushed;
    if (this.#pad.seenAtRest) this.#until.stick = pushed ? Infinity : now + TRANSIT_MS;
    this.touch(now);
  }

  /** Any event of the pad shows that it is still in range. */
  touch(now) {
    if (this.#pad.enabled) this.enable(true, now);
  }

  /** What a pad reports as it is plugged in shows no hand. */
  replug(pushed, now) {
    this.#pad = { enabled: false, seenAtRest: !pushed };
    this.#until.pad = this.#until.stick = now + TRANSIT_MS;
  }

  /** Why this motion may not be asked for, if so. The keys drive forward and left, and the stick drives back. */
  objection({ forward = 0, turn = 0, command }, now) {
    if (now > this.#stall.from + UNNOTICED_MS && this.isStalled(now)) return 'the terminal is stalled';
    const keys = [forward > 0 && 'w', turn > 0 && 'a', command && 'u'].filter(Boolean);
    const needed = forward < 0 ? [...keys, 'pad', 'stick'] : keys.length > 0 ? keys : ['pad'];
    const gone = needed.find((source) => now >= this.#until[source]);
    return gone && `no hand is on ${gone}`;
  }

  #end(sources, now, withinMs) {
    const stalled = this.isStalled(now);
    for (const source of sources) {
      const unseen = stalled && this.#heldUp.has(source) && !this.down.has(source);
      const graceMs = unseen ? 0 : withinMs + TRANSIT_MS + (stalled ? UNNOTICED_MS : 0);
      this.#until[source] = Math.min(this.#until[source], now + graceMs);
    }
  }
}
