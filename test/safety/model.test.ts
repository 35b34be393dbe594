import fc from 'fast-check';
import { expect, it } from 'vitest';
import { DeadMan } from '../../src/safety/dead-man.js';
import { initialState, step } from '../../src/safety/supervisor.js';

const TIMES = { first_press_ms: 700, repeat_min_ms: 100, repeat_max_ms: 250, ramp_ms: 400 };
const DEVICES = ['rover', 'car', 'plough'];
const KEYS = { w: { forward: 1, turn: 0 }, a: { forward: 0, turn: 1 }, u: { command: 'jog' } };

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
);

/** The real dead-man and supervisor joined by a link that can stall, beside a model that knows only the rules. */
function play(releases, actions) {
  const deadMan = new DeadMan(TIMES);
  let state = initialState('rover', 50);
  let nowMs = 0;
  let stalledUntil = 0;
  const inFlight = [];
  const model = {
    mode: 'disarmed',
    linked: new Set(),
    moving: new Set(),
    working: new Set(),
    down: new Map(),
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

  function renew() {
    const wish = deadMan.wish(nowMs);
    const held = [...model.down.values()].some((pressedAt) => releases || nowMs - pressedAt < 700);
    if (!held) expect(wish).toBeNull();
    send(wish ? { type: 'intent', ...wish, press: String(wish.press) } : { type: 'release' });
    send({ type: 'alive' });
  }

  for (const id of DEVICES) deliver({ type: 'linkUp', device: id });
  for (const next of actions) {
    if (next.type === 'press') {
      const repeat = releases && model.down.has(next.key);
      model.down.set(next.key, nowMs);
      deadMan.press(
        {
          key: next.key,
          device: next.key === 'u' ? 'plough' : state.driven,
          motion: KEYS[next.key],
          untilRelease: releases,
          repeat,
        },
        nowMs,
      );
    } else if (next.type === 'letGo' && releases) {
      model.down.delete(next.key);
      deadMan.release(next.key);
    } else if (next.type === 'stall') stalledUntil = nowMs + next.ms;
    else if (next.type === 'linkUp' || next.type === 'linkLost') {
      deliver({ ...next, cause: 'test', estop: next.type === 'linkLost' && next.device === 'plough' });
    } else if (next.type === 'wait') {
      nowMs += next.ms;
      deliver({ type: 'tick' });
    } else if (next.type !== 'letGo') send(next);
    renew();
  }
  return model.starts;
}

it('keeps the safety rules under random keys, faults and ticks', () => {
  let starts = 0;
  const runs = fc.property(
    fc.boolean(),
    fc.array(action, { maxLength: 80, size: 'max' }),
    (releases, actions) => {
      starts += play(releases, actions);
    },
  );
  fc.assert(runs, { numRuns: 300 });
  // The rules would hold trivially if nothing ever moved.
  expect(starts).toBeGreaterThan(200);
});
