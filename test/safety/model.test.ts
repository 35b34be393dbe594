import fc from 'fast-check';
import { expect, it } from 'vitest';
import { initialState, step } from '../../src/safety/supervisor.js';

import { World } from '../support/world.js';

const DEVICES = ['rover', 'car', 'plough'];

const key = fc.constantFrom('w', 'a', 'u');
const device = fc.constantFrom(...DEVICES);
const one = (weight, type, fields = {}) => ({
  weight,
  arbitrary: fc.record({ type: fc.constant(type), ...fields }),
});
const action = fc.oneof(
  one(8, 'press', { key }),
  one(2, 'letGo', { key }),
  one(8, 'wait', { ms: fc.oneof(fc.nat(60), fc.nat(60), fc.nat(1200)) }),
  one(5, 'arm'),
  one(3, 'clear'),
  one(1, 'disarm'),
  one(1, 'estop'),
  one(1, 'limit', { steps: fc.constantFrom(-1, 1) }),
  one(1, 'select', { device: fc.constantFrom('rover', 'car') }),
  one(1, 'command', { device, kind: fc.constantFrom('query', 'stop', 'setting', 'motion') }),
  one(1, 'linkLost', { device }),
  one(3, 'linkUp', { device }),
  one(1, 'stall', { ms: fc.nat(1500) }),
  one(1, 'terminalStall', { ms: fc.nat(1500) }),
  one(1, 'grab'),
  one(1, 'wheel'),
  one(1, 'blur'),
);

/** The real hand and supervisor joined by a link that can stall, beside a model that knows only the rules. */
function play(kind, actions) {
  const world = new World(kind);
  let state = initialState('rover', 50);
  let nowMs = 0;
  let stalledUntil = 0;
  const inFlight = [];
  const model = {
    mode: 'disarmed',
    linked: new Set(),
    moving: new Set(),
    working: new Set(),
    /** The keys that a finger is on, and until when the last one to go may still move something. */
    down: new Set(),
    excusedUntil: 0,
    linkBackAt: 0,
    linkLostAt: 0,
    renewedAt: 0,
    used: new Set(),
    starts: 0,
  };

  function deliver(event) {
    const { state: next, effects, refusal } = step(state, event, nowMs);
    state = next;
    const timely = nowMs - event.atMs < 250;
    if (event.type === 'linkUp') model.linked.add(event.device);
    if (event.type === 'linkLost') model.linked.delete(event.device);

    // E-stop from every state, and nothing but the operator's timely clear ends it.
    if (event.type === 'estop' || event.estop) {
      model.mode = 'estop';
      expect(effects.at(-1)).toEqual({ type: 'estop' });
    } else if (model.mode === 'estop') model.mode = event.type === 'clear' && timely ? 'disarmed' : 'estop';
    else if (event.type === 'arm' && timely) model.mode = 'armed';
    else if (event.type === 'disarm' || state.mode === 'disarmed') model.mode = 'disarmed';
    expect(state.mode).toBe(model.mode);

    for (const effect of effects) {
      if (effect.type === 'move') {
        const starts = model.moving.size === 0;
        expect([event.type, timely, model.linked.has(effect.device)]).toEqual(['intent', true, true]);
        if (starts) expect(model.used).not.toContain(event.press);
        model.starts += Number(starts);
        model.moving.add(effect.device);
        model.renewedAt = event.atMs;
      }
      for (const stopped of effect.type === 'estop'
        ? DEVICES
        : effect.type === 'move'
          ? []
          : [effect.device]) {
        model.moving.delete(stopped);
        if (effect.type !== 'halt') model.working.delete(stopped);
      }
    }
    if (event.type === 'intent') model.used.add(event.press);
    if (event.type === 'command' && event.kind === 'motion' && !refusal) model.working.add(event.device);
    if (event.type === 'command' && event.kind !== 'motion') expect(refusal).toBeUndefined();

    // No motion unless armed with a live intent.
    if (model.mode !== 'armed') expect([...model.moving, ...model.working]).toEqual([]);
    expect(model.moving.size).toBeLessThanOrEqual(nowMs - model.renewedAt < 250 ? 1 : 0);
    expect([...model.moving, ...model.working].filter((id) => !model.linked.has(id))).toEqual([]);
  }

  function send(event) {
    inFlight.push({ atMs: nowMs, cause: 'test', ...event });
    if (nowMs >= stalledUntil) inFlight.splice(0).forEach(deliver);
  }

  /** No wish without a hand, and none while the terminal's link is down. */
  function judge({ motion, nowMs: worldMs }) {
    const handGone = model.down.size === 0 && worldMs >= model.excusedUntil;
    const linkDown = worldMs > model.linkLostAt + 235 && worldMs < model.linkBackAt;
    if (motion && (handGone || linkDown))
      expect.fail(`a wish with hand gone ${handGone}, link down ${linkDown}`);
  }

  function renew() {
    const { wish } = world.pass(1, judge).hand;
    const device = wish && 'command' in wish.motion ? 'plough' : state.driven;
    send(wish ? { type: 'intent', ...wish, device, press: String(wish.press) } : { type: 'release' });
    send({ type: 'alive' });
  }

  function lift(keys, withinMs) {
    for (const key of keys) model.down.delete(key);
    model.excusedUntil = Math.max(
      model.excusedUntil,
      world.nowMs + withinMs + 2 + (world.nowMs < model.linkBackAt ? 235 : 0),
    );
  }

  for (const id of DEVICES) deliver({ type: 'linkUp', device: id });
  for (const next of actions) {
    if (next.type === 'press') {
      if (model.down.has(next.key)) world.up(next.key);
      model.down.add(next.key);
      world.down(next.key);
    } else if (next.type === 'letGo') {
      if (model.down.has(next.key)) lift([next.key], (world.up(next.key), kind === 'xterm' ? 700 : 0));
    } else if (next.type === 'grab') lift([...model.down], (world.grab(), kind === 'xterm' ? 700 : 3000));
    else if (next.type === 'wheel') world.send('\x1b[A'.repeat(3)).pass(10, judge);
    else if (next.type === 'blur') world.send('\x1b[O\x1b[I');
    else if (next.type === 'terminalStall') {
      if (world.nowMs < model.linkBackAt) continue;
      Object.assign(model, { linkLostAt: world.stall(next.ms).nowMs, linkBackAt: world.nowMs + next.ms });
    } else if (next.type === 'stall') stalledUntil = nowMs + next.ms;
    else if (next.type === 'linkUp' || next.type === 'linkLost') {
      deliver({ ...next, cause: 'test', estop: next.type === 'linkLost' && next.device === 'plough' });
    } else if (next.type === 'wait') {
      nowMs += next.ms;
      world.pass(next.ms, judge);
      deliver({ type: 'tick' });
    } else send(next);
    renew();
  }
  return model.starts;
}

it('keeps the safety rules under random keys, faults and ticks', () => {
  let starts = 0;
  const runs = fc.property(
    fc.constantFrom('xterm', 'kitty', 'wezterm'),
    fc.array(action, { maxLength: 80, size: 'max' }),
    (kind, actions) => {
      starts += play(kind, actions);
    },
  );
  fc.assert(runs, { numRuns: 300 });
  // The rules would hold trivially if nothing ever moved.
  expect(starts).toBeGreaterThan(200);
});
