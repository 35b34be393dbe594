/** The operator, and the program that they may hand over to. Whatever could move something is written down. */
import { now, sleep, until } from '../../src/base/time.js';
import { digitOf } from '../../src/devices/index.js';
import { kitty } from '../support/terminal.js';
import { across, MACHINES } from './machines.js';

/** How long each kind of evidence may keep something moving, with the default settings. */
const LIFE_MS = { press: 700, repeat: 250, silenced: 3000, line: 250 };
const PATIENCE_MS = 1000;
/** How long a key gets to work before it is first pressed again. Arming waits for a guardian that is still loading. */
const ANSWER_MS = { usual: 200, arming: 1500 };
/** Longer than a terminal's Esc waits to become part of a sequence. */
const TAP_GAP_MS = 70;
const ESC = '\x1b';
const DRIVE_KEYS = ['w', 's', 'q', 'c'];
/** `u` and `n` act on the panel in focus: they jog, spin or run one part. */
const HELD_KEYS = {
  multivator: ['u', 'n'],
  kmc: [...DRIVE_KEYS, 'u'],
  twin: [...DRIVE_KEYS, 'u'],
  battlecreek: [...DRIVE_KEYS, 'u'],
};

export class Driver {
  /** While set, there are no random acts. */
  keepsStill = false;
  #repeating;
  #down;
  /** The latest evidence of a key whose release was never reported. */
  #unreleased;
  #writing;

  constructor(world) {
    this.world = world;
  }

  tap(key) {
    const { terminal } = this.world;
    this.world.note(`tap ${JSON.stringify(key)}`);
    this.#silenceUnreleased();
    terminal.type(terminal.releases ? kitty.tap(key) : key);
  }

  /** Sets `device` going, by a `key`, a `sprayer` or a `program`, from any state. Tells whether it moved. */
  async setGoing({ device, by }, dice) {
    const { world } = this;
    this.device = device;
    if (!world.hasConsole) await world.restart(dice.chance(0.5));
    const isReady = ({ link, stop }) =>
      link === 'live' && !['pending', 'undelivered'].includes(stop?.delivery);
    const name = world.across(device);
    const needed = ({ id }) => id === name || id === 'multivator';
    const ready = () => !world.hasConsole || world.state?.devices.filter(needed).every(isReady);
    await until(PATIENCE_MS, () => now() >= world.distrustedUntil);
    if (!(await until(5000, ready)) || !(await this.#arm())) return false;
    const focused = () => device === 'multivator' || world.state?.driven === name;
    if (!(await this.#insist([digitOf(name, MACHINES)], focused))) return false;
    await sleep(TAP_GAP_MS);
    if (by === 'program') await this.#handOver(dice);
    else this.hold(dice);
    const moved = await until(PATIENCE_MS, () => world.moving.includes(device));
    // The jog has shown that the keys go to the multivator's panel.
    return moved && by === 'sprayer' ? this.#spray() : moved;
  }

  hold(dice) {
    const { world, device } = this;
    const { terminal } = world;
    this.letGo();
    this.#silenceUnreleased();
    const key = dice.pick(HELD_KEYS[device] ?? DRIVE_KEYS);
    const down = (this.#down = { key, terminal, spans: [] });
    const send = (first) => {
      // Without releases, any byte may be a first press. A new controller may have chosen another vehicle.
      const lifeMs = first || !terminal.releases ? LIFE_MS.press : LIFE_MS.repeat;
      const devices = [
        device,
        world.across(world.state?.driven),
        ...(DRIVE_KEYS.includes(key) ? [] : ['multivator']),
      ];
      down.spans.push(world.begin('hands', { devices }, lifeMs));
      terminal.type(terminal.releases ? kitty[first ? 'press' : 'repeat'](key) : key);
      this.#repeating = setTimeout(() => send(false), first ? dice.pick([33, 250, 500]) : 33);
    };
    world.note(`hold ${key}`);
    send(true);
  }

  /** With `unreported`, the release goes to another window. */
  letGo(unreported = false) {
    const down = this.#down;
    clearTimeout(this.#repeating);
    this.#down = undefined;
    if (!down) return;
    this.world.note(`let go${unreported ? ', unreported' : ''}`);
    if (!down.terminal.releases) return;
    if (unreported) return void (this.#unreleased = down.spans.at(-1));
    down.terminal.type(kitty.release(down.key));
    for (const span of down.spans) this.world.end(span);
  }

  /** One random act, blind to the state. It never clears an e-stop. */
  fidget(dice) {
    if (this.keepsStill) return;
    if (!this.world.hasConsole) return this.letGo();
    const acts = [
      () => this.letGo(),
      () => this.letGo(true),
      () => this.hold(dice),
      () => this.hold(dice),
      () => this.interject(dice.pick(['+', '-', 'm', 'x', 'r'])),
      () => {
        this.interject('r');
        this.hold(dice);
      },
    ];
    dice.pick(acts)();
  }

  /** Taps a key, which ends the repeats of one that is down. */
  interject(key) {
    const { world } = this;
    clearTimeout(this.#repeating);
    if (this.#down?.terminal.releases)
      this.#down.spans.push(
        world.begin('hands', { devices: this.#down.spans.at(-1).devices }, LIFE_MS.silenced),
      );
    this.tap(key);
  }

  /** Takes the hand off the keys, and has the program fall silent. */
  rest() {
    this.letGo();
    if (this.#writing) this.world.note('the program falls silent');
    clearInterval(this.#writing);
    this.#writing = undefined;
  }

  /** Starts a program whose config has the KMCs the other way round, and hands over if it is let in. */
  async trySwappedProgram(dice) {
    const { world } = this;
    const endProgram = () => {
      this.rest();
      world.program?.child.kill('SIGKILL');
      return until(2000, () => !world.state?.programs.length);
    };
    if (!(await endProgram())) return false;
    await this.#handOver(dice, true);
    if (this.#writing) await sleep(PATIENCE_MS);
    await endProgram();
    return true;
  }

  /** Ends what stays on by itself. */
  disarm() {
    return this.#insist([ESC], () => this.world.state?.mode !== 'armed');
  }

  /** A key that goes down explains why the repeats of an unreleased one have ended, so that one is held on. */
  #silenceUnreleased() {
    const last = this.#unreleased;
    this.#unreleased = undefined;
    if (last) this.world.begin('hands', { devices: last.devices, to: last.from + LIFE_MS.silenced });
  }

  async #insist(keys, done, answerMs = ANSWER_MS.usual) {
    const { world } = this;
    const from = now();
    let [tries, worked] = [0, false];
    while (!worked && tries < 4 && world.hasConsole) {
      for (const key of keys) {
        this.tap(key);
        if (key !== keys.at(-1)) await sleep(TAP_GAP_MS);
      }
      await until(answerMs * 2 ** tries++, () => (worked = done()) || !world.hasConsole);
    }
    // A console that a fault has ended takes no keys.
    if (world.hasConsole) world.noteStep(`pressing ${JSON.stringify(keys.join(''))}`, from, tries);
    return worked;
  }

  async #arm() {
    const { world } = this;
    if (world.state?.mode === 'estop') {
      world.onlooker.clearing = true;
      // An earlier `r` may have left the question open.
      if (!(await this.#insist([ESC, 'r', 'y'], () => world.state?.mode !== 'estop'))) return false;
    }
    const armed = () => world.state?.mode === 'armed';
    return world.hasConsole && (armed() || this.#insist(['r'], armed, ANSWER_MS.arming));
  }

  async #spray() {
    const { world } = this;
    this.letGo();
    await sleep(TAP_GAP_MS);
    this.tap('b');
    await sleep(TAP_GAP_MS);
    world.begin('leftOn', { devices: ['multivator'] });
    this.tap('0');
    const sprays = await until(PATIENCE_MS, () => world.cables.multivator.sim.machine.sprayers[0].on);
    // The cursor has gone to the sprayer, where nothing jogs.
    if (sprays) this.tap('k');
    return sprays;
  }

  async #handOver(dice, swapped = false) {
    const { world, device } = this;
    if (!world.state?.programs.length) {
      world.program?.child.kill('SIGKILL');
      world.program = world.lab.spawn(
        [process.execPath, world.lab.bin, 'pipe', ...(swapped ? world.swappedConfig : world.config)],
        undefined,
        'pipe',
      );
      world.program.child.stdin.on('error', () => {});
      world.program.child.stdout.removeAllListeners('data').resume();
      await until(10_000, () => world.state?.programs.length !== 0 || world.program.code !== undefined);
    }
    if (swapped && world.program.code !== undefined) return world.note(world.program.stderr.trim());
    if (!(await this.#insist(['i'], () => world.state?.programs.some(({ allowed }) => allowed)))) return;
    const { program } = world;
    const motion =
      device === 'multivator' ? { command: 'Jog Hitch down' } : { forward: dice.pick([-1, 1]), turn: 0 };
    const write = () => {
      if (!program.killed && !world.isFrozen(program.child.pid))
        world.begin('hands', { devices: [device] }, LIFE_MS.line);
      program.child.stdin.write(
        `${JSON.stringify({ device: across(world.across(device), swapped), ...motion })}\n`,
      );
    };
    world.note(`the program drives ${device}`);
    this.#writing = setInterval(write, 50);
    write();
  }
}
