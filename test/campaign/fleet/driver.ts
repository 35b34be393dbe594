/** The fleet's operator. Whatever could move a car is written down as a hand on that car alone. */
import { now, sleep, until } from '../../../src/base/time.js';
import { kitty } from '../../support/terminal.js';
import { CARS } from './world.js';

const LIFE_MS = { press: 700, repeat: 250 };
const TAP_GAP_MS = 150;
/** Without releases, a key that comes again sooner may still be down, and then takes over no other car. */
const LET_GO_MS = 500;
const STEP_MS = 1500;
const CONNECT_MS = 15_000;

export class FleetDriver {
  /** The cars that the last digit selected. */
  selected = CARS;
  /** While above 0, a fault wants no random keys. */
  hushed = 0;
  #down;
  #repeating;
  #lastHeld = { at: -Infinity, selected: CARS };

  constructor(world) {
    this.world = world;
  }

  tap(key) {
    const { terminal } = this.world;
    this.world.note(`tap ${JSON.stringify(key)}`);
    terminal.type(terminal.releases ? kitty.tap(key) : key);
  }

  /** Ends whatever was asked of these cars. */
  takeHandsOff(cars, afterMs = 0) {
    for (const span of this.world.history.hands)
      if (cars.includes(span.devices[0])) this.world.end(span, afterMs);
  }

  /** A key that is down stays down, with no more repeats, and must drive no car from now on. */
  select(digit) {
    const cars = digit === 0 ? CARS : [CARS[digit - 1]];
    if (cars.join() === this.selected.join()) return;
    clearInterval(this.#repeating);
    for (const span of this.#down?.spans ?? []) this.world.end(span);
    this.selected = cars;
    this.tap(String(digit));
  }

  stop() {
    this.rest();
    this.takeHandsOff(this.selected);
    this.tap('x');
  }

  /** Whether the console could tell a press from the key that was held for another selection. */
  get canPress() {
    const { at, selected } = this.#lastHeld;
    return this.world.terminal.releases || selected.join() === this.selected.join() || now() - at > LET_GO_MS;
  }

  hold() {
    if (!this.canPress) return;
    const { world, selected } = this;
    const { terminal } = world;
    this.rest();
    const devices = selected.length === 1 ? selected : [];
    this.takeHandsOff(devices);
    const down = (this.#down = { terminal, spans: [] });
    const send = (phase) => {
      this.#lastHeld = { at: now(), selected };
      down.spans.push(world.begin('hands', { devices }, terminal.releases ? LIFE_MS[phase] : LIFE_MS.press));
      terminal.type(terminal.releases ? kitty[phase]('s') : 's');
    };
    world.note('hold s');
    send('press');
    this.#repeating = setInterval(() => send('repeat'), 33);
  }

  rest() {
    const down = this.#down;
    clearInterval(this.#repeating);
    this.#down = undefined;
    if (!down?.terminal.releases) return;
    down.terminal.type(kitty.release('s'));
    for (const span of down.spans) this.world.end(span);
  }

  /** One random act. It never clears, arms or hands over. */
  fidget(dice) {
    const select = () => this.select(dice.between(0, CARS.length));
    dice.pick([select, select, () => this.hold(), () => this.hold(), () => this.rest(), () => this.stop()])();
  }

  /** From any state to every car lapping. Tells whether all moved. */
  async setGoing(dice) {
    const { world } = this;
    await world.serveAll();
    if (!world.hasConsole) await world.openConsole(dice.chance(0.5));
    const all = (test) => () => CARS.every((id) => world.stateOf(id) && test(world.stateOf(id)));
    const held = all(({ holder }) => holder?.name.includes(`(${world.terminal.pid})`));
    const ready = all(({ devices: [{ link, stop }] }) => link === 'live' && stop?.delivery !== 'pending');
    await until(CONNECT_MS, () => held() && ready() && world.guarded);
    // Esc closes a question that is open.
    this.selected = CARS;
    await this.#press('\x1b0', () => true);
    if (!held()) await this.#press('ty', held);
    world.endAll('latches');
    const clear = all(({ mode }) => mode !== 'estop');
    if (!clear() && !(await this.#press('ry', clear))) return false;
    if (
      !(await this.#press(
        'ry',
        all(({ mode }) => mode === 'armed'),
      ))
    )
      return false;
    for (const id of CARS) world.begin('hands', { devices: [id] });
    return this.#press('i', () => world.moving.length === CARS.length);
  }

  async #press(keys, done) {
    const from = now();
    for (const key of keys) {
      await sleep(TAP_GAP_MS);
      this.tap(key);
    }
    const worked = await until(STEP_MS, done);
    this.world.noteStep(`pressing ${JSON.stringify(keys)}`, from, worked ? 1 : 2);
    return worked;
  }
}
