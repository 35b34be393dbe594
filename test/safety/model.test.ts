import fc from 'fast-check';
import { expect, it } from 'vitest';
import { initialState, step } from '../../src/safety/supervisor.js';
import { World } from '../support/world.js';
import { ControllerModel, HandModel } from './model.js';

const DEVICES = ['rover', 'car', 'plough'];
const BEAT_MS = 40;
const PAD = { stick: 1, enable: 4, estop: 1 };

const key = fc.constantFrom('w', 'a', 'u');
const device = fc.constantFrom(...DEVICES);
const program = fc.constantFrom(1, 1, 1, 2);
const kind = fc.constantFrom('query', 'stop', 'setting', 'motion', 'motion');
const mostly = fc.constantFrom(true, true, true, false);
const one = (weight, type, fields = {}) => ({
  weight,
  arbitrary: fc.record({ type: fc.constant(type), ...fields }),
});
const action = fc.oneof(
  one(14, 'wait', { ms: fc.oneof(fc.nat(60), fc.nat(60), fc.nat(400), fc.nat(1200)) }),
  one(1, 'wait', { ms: fc.constant(3100) }),
  one(8, 'press', { key }),
  one(4, 'letGo', { key }),
  one(2, 'tap', { key }),
  one(1, 'grab'),
  one(1, 'wheel'),
  one(1, 'blur'),
  one(4, 'enable', { down: mostly }),
  one(4, 'stick', { pushed: mostly }),
  one(1, 'replug', { pushed: fc.boolean() }),
  one(1, 'padEstop'),
  one(6, 'allow', { program }),
  one(5, 'writes', { program, line: fc.constantFrom(...DEVICES, '{}', 'nothing') }),
  one(3, 'command', { device, kind, program }),
  one(1, 'revoke'),
  one(10, 'arm'),
  one(8, 'clear'),
  one(1, 'disarm'),
  one(1, 'estop'),
  one(2, 'limit', { steps: fc.constantFrom(-5, -1, 1, 6) }),
  one(1, 'select', { device: fc.constantFrom('rover', 'car') }),
  one(2, 'command', { device, kind }),
  one(1, 'linkLost', { device }),
  one(5, 'linkUp', { device }),
  one(2, 'holdUp', { sender: fc.constantFrom('console', 'program'), ms: fc.nat(1500) }),
  one(2, 'terminalStall', { ms: fc.nat(1500) }),
);

/** The real hand and supervisor, joined by links that can stall. The models get the same events, and nothing else. */
class Scene {
  #state = initialState('rover', 50);
  #controller = new ControllerModel();
  /** What the supervisor's orders have left the machines doing. */
  #machines = { held: new Map(), leftOn: new Set() };
  #links = { console: { stalledUntil: 0, waiting: [] }, program: { stalledUntil: 0, waiting: [] } };
  /** What each program writes on every beat. */
  #lines = new Map();
  #selected = 'rover';

  constructor(terminal, starts) {
    this.world = new World(terminal);
    this.hand = new HandModel(terminal !== 'xterm');
    this.starts = starts;
    this.world.onTaken = () => this.#judgeHand();
    for (const id of DEVICES) this.linkUp({ device: id });
    this.replug({ pushed: false });
  }

  get now() {
    return this.world.nowMs;
  }

  /** An action that has no method here is a request to the controller. */
  play(next) {
    if (this[next.type]) this[next.type](next);
    else this.#send(next, next.type === 'command' && next.program ? 'program' : 'console');
    this.wait({ ms: 1 });
  }

  wait({ ms }) {
    const endMs = this.now + ms;
    this.world.pass(ms, () => {
      this.#judgeHand();
      if (this.now % BEAT_MS === 0 || this.now === endMs) this.#beat();
    });
  }

  press({ key }) {
    this.letGo({ key });
    this.hand.press(key, this.now);
    this.world.down(key);
  }

  letGo({ key }) {
    if (!this.hand.down.has(key)) return;
    this.hand.letGo(key, this.now);
    this.world.up(key);
  }

  tap(which) {
    this.press(which);
    this.letGo(which);
  }

  grab() {
    this.hand.grab(this.now);
    this.world.grab();
  }

  wheel() {
    this.world.send('\x1b[A'.repeat(3));
    this.wait({ ms: 10 });
  }

  blur() {
    this.hand.blur(this.now);
    this.world.send('\x1b[O\x1b[I');
  }

  enable({ down }) {
    this.hand.enable(down, this.now);
    this.world.pad('button', PAD.enable, Number(down));
  }

  stick({ pushed }) {
    this.hand.stick(pushed, this.now);
    this.world.pad('axis', PAD.stick, Number(pushed));
  }

  /** It comes back with its enable button down. */
  replug({ pushed }) {
    this.hand.replug(pushed, this.now);
    this.world.send({ type: 'pad-lost' }, 0, false).pad('axis', PAD.stick, Number(pushed), true);
    this.world.pad('button', PAD.enable, 1, true);
  }

  padEstop() {
    this.hand.touch(this.now);
    this.world.judged = [];
    this.world.pad('button', PAD.estop, 1).pad('button', PAD.estop, 0);
    expect(this.world.judged).toContainEqual({ type: 'pad-estop' });
    this.#send({ type: 'estop' });
  }

  select({ device }) {
    this.#selected = device;
    this.#send({ type: 'select', device });
  }

  writes({ program, line }) {
    this.#lines.set(program, line);
  }

  linkUp({ device }) {
    this.#deliver({ type: 'linkUp', device });
  }

  linkLost({ device }) {
    this.#deliver({ type: 'linkLost', device, estop: device === 'plough' });
  }

  holdUp({ sender, ms }) {
    this.#links[sender].stalledUntil = this.now + ms;
  }

  terminalStall({ ms }) {
    if (this.hand.isStalled(this.now)) return;
    this.hand.stall(this.now, ms);
    this.world.stall(ms);
  }

  #judgeHand() {
    const { motion } = this.world;
    const objection = motion && this.hand.objection(motion, this.now);
    if (objection) throw new Error(`${JSON.stringify(motion)} is asked for, though ${objection}`);
  }

  #beat() {
    const { wish } = this.world.hand;
    const device = wish && 'command' in wish.motion ? 'plough' : this.#selected;
    this.#deliver({ type: 'tick' });
    this.#send(wish ? { type: 'intent', ...wish, device, press: `${wish.press}` } : { type: 'release' });
    this.#send({ type: 'alive' });
    for (const [program, line] of this.#lines) {
      const drive = { type: 'intent', device: line, motion: { mps: 1, radps: 0 }, press: `of ${program}` };
      if (line !== 'nothing')
        this.#send({ ...(line === '{}' ? { type: 'heard' } : drive), program }, 'program');
    }
  }

  #send(event, sender = 'console') {
    const { waiting, stalledUntil } = this.#links[sender];
    waiting.push({ ...event, atMs: this.now });
    if (this.now >= stalledUntil) for (const each of waiting.splice(0)) this.#deliver(each);
  }

  #deliver(event) {
    const { state, effects, refusal } = step(this.#state, event, this.now);
    this.#state = state;
    const { held, leftOn } = this.#machines;
    for (const effect of effects) this.#obey(effect);
    if (event.kind === 'motion' && !refusal) leftOn.add(event.device);
    else if (event.type === 'command' && event.kind !== 'motion') expect(refusal).toBeUndefined();
    if (event.type === 'estop' || event.estop) expect(effects.at(-1)).toEqual({ type: 'estop' });

    const model = this.#controller;
    model.take(event, this.now);
    const real = [state.mode, [...held], [...leftOn].sort()];
    const due = [
      model.mode,
      model.held ? [[model.held.device, model.held.percent]] : [],
      [...model.leftOn].sort(),
    ];
    // `expect` is too slow to call for each event.
    if (JSON.stringify(real) !== JSON.stringify(due)) expect(real, JSON.stringify(event)).toEqual(due);
  }

  #obey({ type, device, motion, limit }) {
    const { held, leftOn } = this.#machines;
    if (type === 'move') {
      const by = 'mps' in motion ? 'program' : motion.forward <= 0 && !motion.turn ? 'pad' : 'key';
      if (!held.has(device)) this.starts[by]++;
      held.set(device, Math.round(100 * limit));
      return;
    }
    for (const stopped of type === 'estop' ? DEVICES : [device]) {
      held.delete(stopped);
      if (type !== 'halt') leftOn.delete(stopped);
    }
  }
}

it('moves only what the rules allow, under random keys, pad events, programs and faults', () => {
  const starts = { key: 0, pad: 0, program: 0 };
  const runs = fc.property(
    fc.constantFrom('xterm', 'kitty', 'wezterm'),
    fc.array(action, { maxLength: 100, size: 'max' }),
    (terminal, actions) => {
      const scene = new Scene(terminal, starts);
      for (const next of actions) scene.play(next);
    },
  );
  fc.assert(runs, { numRuns: 300 });
  // The rules would hold trivially if nothing ever moved.
  for (const [by, count] of Object.entries(starts)) expect(count, `starts by ${by}`).toBeGreaterThan(50);
}, 120_000);
