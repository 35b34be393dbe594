import { describe, expect, it } from 'vitest';
import { isForced } from '../../src/safety/causes.js';
import { deadlineOf, initialState, step } from '../../src/safety/supervisor.js';

const FORWARD = { forward: 1, turn: 0 };
const intent = (more = {}) => ({
  type: 'intent',
  device: 'rover',
  motion: FORWARD,
  press: 'a',
  atMs: 0,
  ...more,
});
const command = (kind, more = {}) => ({ type: 'command', device: 'plough', kind, atMs: 0, ...more });
const lost = (device, estop = false) => ({ type: 'linkLost', device, cause: 'cable', estop });
const after = (state, ...events) => events.reduce((before, event) => step(before, event, 0).state, state);

const disarmed = after(
  initialState('rover', 50),
  ...['rover', 'plough', 'car'].map((device) => ({ type: 'linkUp', device })),
);
const armed = after(disarmed, { type: 'arm', atMs: 0 });
const driving = after(armed, intent());
const estopped = after(driving, { type: 'estop', cause: { type: 'told', text: 'first' } });

function outcome(state, event, nowMs = 0) {
  const { state: next, effects, refusal } = step(state, event, nowMs);
  return [next.mode, ...effects.map(({ type }) => type), ...(refusal ? ['refused'] : [])].join(' ');
}

describe('every state against every event', () => {
  // prettier-ignore
  it.each([
    //                                          disarmed            armed             driving              e-stopped
    [{ type: 'estop', cause: 'x' },             'estop estop',      'estop estop',    'estop estop',       'estop estop'],
    [{ type: 'disarm', cause: 'x' },            'disarmed',         'disarmed',       'disarmed makeSafe', 'estop'],
    [{ type: 'arm', atMs: 0 },                  'armed',            'armed',          'armed',             'estop refused'],
    [{ type: 'arm', atMs: -250 },               'disarmed refused', 'armed refused',  'armed refused',     'estop refused'],
    [{ type: 'clear', atMs: 0 },                'disarmed',         'armed',          'armed',             'disarmed'],
    [{ type: 'clear', atMs: -250 },             'disarmed',         'armed',          'armed',             'estop refused'],
    [{ type: 'alive', atMs: 0 },                'disarmed',         'armed',          'armed',             'estop'],
    [{ type: 'limit', steps: 1 },               'disarmed',         'armed',          'armed',             'estop'],
    [{ type: 'select', device: 'car' },         'disarmed',         'armed',          'armed halt',        'estop'],
    [{ type: 'linkUp', device: 'rover' },       'disarmed',         'armed',          'armed',             'estop'],
    [lost('rover'),                             'disarmed',         'disarmed',       'disarmed makeSafe', 'estop'],
    [lost('car'),                               'disarmed',         'armed',          'armed',             'estop'],
    [lost('plough', true),                      'estop estop',      'estop estop',    'estop estop',       'estop estop'],
    [intent({ press: 'b' }),                    'disarmed refused', 'armed move',     'armed move',        'estop refused'],
    [intent({ press: 'b', atMs: -250 }),        'disarmed refused', 'armed refused',  'armed halt refused', 'estop refused'],
    [intent({ press: 'b', atMs: 500 }),         'disarmed refused', 'armed refused',  'armed halt refused', 'estop refused'],
    [intent({ press: 'b', device: 'car' }),     'disarmed refused', 'armed refused',  'armed halt refused', 'estop refused'],
    [intent({ press: 'b', device: 'plough', motion: { command: 'jog' } }),
                                                'disarmed refused', 'armed move',     'armed halt move',   'estop refused'],
    [command('query'),                          'disarmed',         'armed',          'armed',             'estop'],
    [command('setting'),                        'disarmed',         'armed',          'armed',             'estop'],
    [command('stop', { device: 'rover' }),      'disarmed',         'armed',          'armed halt',        'estop'],
    [command('motion'),                         'disarmed refused', 'armed',          'armed',             'estop refused'],
    [command('motion', { device: 'absent' }),   'disarmed refused', 'armed refused',  'armed refused',     'estop refused'],
    [{ type: 'release' },                       'disarmed',         'armed',          'armed halt',        'estop'],
    [{ type: 'stop' },                          'disarmed',         'armed',          'armed halt',        'estop'],
    [{ type: 'clear', atMs: 0, serial: 1 },     'disarmed',         'armed',          'armed',             'disarmed'],
    [{ type: 'clear', atMs: 0, serial: 0 },     'disarmed',         'armed',          'armed',             'estop refused'],
    [{ type: 'tick' },                          'disarmed',         'armed',          'armed',             'estop'],
  ])('%j', (event, ...expected) => {
    expect([disarmed, armed, driving, estopped].map((state) => outcome(state, event))).toEqual(expected);
  });
});

describe('the supervisor', () => {
  it('ends an intent 250 ms after it was made, and a late renewal does not revive it', () => {
    expect(outcome(driving, { type: 'tick' }, 249)).toBe('armed');
    expect(outcome(driving, { type: 'tick' }, 250)).toBe('armed halt');
    expect(outcome(driving, intent({ atMs: 300 }), 300)).toBe('armed halt');
  });

  it('disarms after a second without the operator, whom late messages do not stand in for', () => {
    const heard = (atMs) => step(armed, { type: 'alive', atMs }, 900).state;
    expect(outcome(heard(900), { type: 'tick' }, 1000)).toBe('armed');
    expect(outcome(heard(100), { type: 'tick' }, 1000)).toBe('disarmed');
  });

  it('never starts on a press from before arming, clearing or reconnecting', () => {
    const arm = { type: 'arm', atMs: 0 };
    expect(outcome(after(disarmed, intent(), arm), intent())).toBe('armed');
    expect(outcome(after(estopped, { type: 'clear', atMs: 0 }, arm), intent())).toBe('armed');
    expect(outcome(after(driving, lost('rover'), { type: 'linkUp', device: 'rover' }, arm), intent())).toBe(
      'armed',
    );
  });

  it('makes safe, and minds the links of, just the devices commanded since arming', () => {
    const busy = after(driving, command('motion'), command('query', { device: 'car' }));
    expect(step(busy, lost('plough'), 0).effects).toEqual([
      { type: 'makeSafe', device: 'rover' },
      { type: 'makeSafe', device: 'plough' },
    ]);
  });

  it('keeps the limit within 10% to 100%, and hands it to the adapter', () => {
    expect([-9, -1, 9].map((steps) => after(armed, { type: 'limit', steps }).limitPercent)).toEqual([
      10, 40, 100,
    ]);
    expect(step(armed, intent(), 0).effects).toEqual([
      { type: 'move', device: 'rover', motion: FORWARD, limit: 0.5 },
    ]);
  });

  it("keeps an e-stop's first cause", () => {
    expect(after(estopped, { type: 'estop', cause: 'second' }).cause).toEqual({
      type: 'told',
      text: 'first',
    });
  });
});

it('takes an override only while armed and on time, and keeps it until it is ended or the next disarm', () => {
  const override = (more = {}) => ({ type: 'override', device: 'rover', on: true, atMs: 0, ...more });
  const refusals = [[disarmed], [estopped], [armed, { atMs: -250 }]].map(([state, more]) =>
    step(state, override(more), 0),
  );
  expect(refusals.map(({ refusal, state }) => [refusal, ...state.overridden])).toEqual([
    ['not-armed'],
    ['latched'],
    ['late'],
  ]);
  const overridden = after(armed, override(), override(), { type: 'release' });
  expect(overridden.overridden).toEqual(['rover']);
  for (const event of [
    override({ on: false, atMs: -9000 }),
    { type: 'disarm' },
    { type: 'estop', cause: {} },
  ])
    expect(after(overridden, event).overridden).toEqual([]);
});

it('hands a slow link its share of the limit, and a steady one its shorter wait', () => {
  expect(step(armed, intent({ pace: 0.5 }), 0).effects[0].limit).toBe(0.25);
  expect(step(armed, intent({ pace: 0.5, motion: { command: 'spin' } }), 0).effects[0].limit).toBe(0.5);
  const steady = after(armed, intent({ lifeMs: 120 }));
  expect([119, 120].map((nowMs) => outcome(steady, { type: 'tick' }, nowMs))).toEqual([
    'armed',
    'armed halt',
  ]);
  expect([armed, steady, after(armed, intent({ lifeMs: 9000 }))].map(deadlineOf)).toEqual([
    undefined,
    120,
    250,
  ]);
});

it('knows which stops the operator did not ask for', () => {
  expect(['let-go', 'handed-over', 'paused', 'suspended'].map((type) => isForced({ type }))).toEqual([
    false,
    false,
    true,
    true,
  ]);
});

describe('a program', () => {
  const allow = (program = 7, atMs = 0) => ({ type: 'allow', program, atMs });
  const line = (more = {}) => intent({ program: 7, press: 'p', ...more });
  const spray = command('motion', { program: 7 });
  const allowed = after(armed, allow());
  const busy = after(allowed, spray, line());
  const watched = (state, nowMs) => ({ ...state, operatorAtMs: nowMs });
  const STOPPED = 'armed halt makeSafe revoked';

  // prettier-ignore
  it.each([
    //                                       disarmed            armed            allowed                busy
    [allow(),                                'disarmed refused', 'armed',         'armed',               'armed'],
    [allow(8),                               'disarmed refused', 'armed',         'armed revoked',       STOPPED],
    [allow(8, -250),                         'disarmed refused', 'armed refused', 'armed refused',       'armed refused'],
    [line(),                                 'disarmed refused', 'armed refused', 'armed move',          'armed move'],
    [line({ device: 'car' }),                'disarmed refused', 'armed refused', 'armed move',          'armed halt move'],
    [line({ atMs: -250 }),                   'disarmed refused', 'armed refused', 'armed refused',       'armed refused'],
    [line({ program: 8 }),                   'disarmed refused', 'armed refused', 'armed refused',       'armed refused'],
    [spray,                                  'disarmed refused', 'armed refused', 'armed',               'armed'],
    [command('stop', { device: 'rover', program: 7 }), 'disarmed', 'armed',       'armed',               'armed halt'],
    [command('stop', { device: 'rover' }),   'disarmed',         'armed',         'armed',               STOPPED],
    [command('stop'),                        'disarmed',         'armed',         'armed',               STOPPED],
    [intent({ press: 'b' }),                 'disarmed refused', 'armed move',    'armed revoked move',  `${STOPPED} move`],
    [{ type: 'revoke', why: 'gone' },        'disarmed',         'armed',         'armed revoked',       STOPPED],
    [{ type: 'release' },                    'disarmed',         'armed',         'armed',               'armed'],
    [{ type: 'select', device: 'car' },      'disarmed',         'armed',         'armed',               'armed'],
    [{ type: 'disarm', cause: 'x' },         'disarmed',         'disarmed',      'disarmed',            'disarmed makeSafe makeSafe'],
  ])('%j', (event, ...expected) => {
    expect([disarmed, armed, allowed, busy].map((state) => outcome(state, event))).toEqual(expected);
  });

  it('has its motion renewed on each tick of a longer timeout, which is 1 s at most', () => {
    const tickAt = (state, nowMs) => outcome(watched(state, nowMs), { type: 'tick' }, nowMs);
    const slow = after(allowed, line({ lifeMs: 600 }));
    expect([tickAt(busy, 100), tickAt(slow, 599), tickAt(slow, 600)]).toEqual([
      'armed',
      'armed move',
      'armed halt revoked',
    ]);
    expect(deadlineOf(watched(after(allowed, line({ lifeMs: 5000 })), 900))).toBe(1000);
  });

  it('has a longer motion ended by its own refused line, and not by that of another program', () => {
    const slow = after(allowed, line({ lifeMs: 600 }));
    const halts = (event) => step(slow, event, 0).effects.length;
    expect([halts(line({ atMs: -250 })), halts(line({ program: 8 }))]).toEqual([1, 0]);
  });

  it('needs to be allowed again after its motion has lapsed, or after disarming', () => {
    const { state, effects } = step(watched(busy, 250), line({ atMs: 250 }), 250);
    expect([state.program, effects.at(-1)]).toEqual([null, { type: 'revoked', program: 7, why: 'silent' }]);
    expect(outcome(after(busy, { type: 'disarm', cause: 'x' }, { type: 'arm', atMs: 0 }), line())).toBe(
      'armed refused',
    );
  });

  it('may be silent until it has set something going, and then for 1 s', () => {
    const heard = (state, program, atMs) =>
      step(watched(state, 900), { type: 'heard', program, atMs }, 900).state;
    const spraying = after(allowed, spray);
    const states = [
      heard(allowed, 7, 900),
      heard(spraying, 7, 900),
      heard(spraying, 8, 900),
      heard(spraying, 7, 100),
    ];
    expect(states.map((state) => outcome(state, { type: 'tick' }, 1000))).toEqual([
      'armed',
      'armed',
      'armed makeSafe revoked',
      'armed makeSafe revoked',
    ]);
  });

  it("pauses 250 ms after the last word from the operator, and drives at the pace of the operator's link", () => {
    const renewed = step(busy, line({ atMs: 200 }), 200).state;
    expect(outcome(renewed, line({ atMs: 250 }), 250)).toBe('armed halt refused');
    const slowed = after(allowed, { type: 'alive', atMs: 0, pace: 0.5 });
    expect(step(slowed, line({ motion: { command: 'control 2 0' } }), 0).effects[0].limit).toBe(0.25);
  });
});
