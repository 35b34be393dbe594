import { describe, expect, it } from 'vitest';
import { kitty } from '../support/terminal.js';
import { MOTIONS, World } from '../support/world.js';

const UP = '\x1b[A';

describe('on repeats', () => {
  it('a tap creeps at a third for 700 ms', () => {
    const world = new World().tap('w').pass(1);
    expect([world.motion, world.timeToStop(), world.reasons]).toEqual([
      { forward: 1 / 3, turn: 0 },
      700,
      ['let-go'],
    ]);
  });

  it('repeats after a 660 ms delay ramp to full, as one press', () => {
    const world = new World().down('w', 660, 40);
    expect(world.pass(861).motion.forward).toBeCloseTo(2 / 3);
    expect(world.pass(240).hand.wish).toEqual({ device: 'rover', motion: MOTIONS.w, pace: 1, press: 1 });
  });

  it.each([
    [10, 100],
    [33, 100],
    [60, 180],
    [120, 250],
    [1, 250],
  ])('with a repeat every %i ms, it stops %i ms after the last', (everyMs, timeoutMs) => {
    const world = new World()
      .down('w', 500, everyMs)
      .pass(500 + 10 * everyMs)
      .up('w')
      .pass(1);
    expect(world.timeToStop()).toBe(timeoutMs);
  });

  it('the last key wins', () => {
    expect(new World().down('w').pass(10).down('a').pass(1).motion).toEqual({ forward: 0, turn: 1 / 3 });
  });

  it('a key that another has replaced drives again at once', () => {
    const world = new World().down('w').pass(1000).up('w').tap('a').pass(150).down('w').pass(1);
    expect([world.motion, world.pass(1500).motion]).toEqual([{ forward: 1 / 3, turn: 0 }, MOTIONS.w]);
  });

  it('a key that is pressed again just after its stop creeps until its repeats come', () => {
    const world = new World().down('w').pass(1000).up('w').pass(150).down('w').pass(1);
    world.pass(490, ({ motion }) => expect(motion).toEqual({ forward: 1 / 3, turn: 0 }));
    expect(world.pass(600).motion).toEqual(MOTIONS.w);
  });

  it('a barred key stays barred while it repeats, through other keys and hiccups', () => {
    const world = new World().down('w').pass(10);
    world.hand.end('stop-key');
    const still = () => expect(world.motion).toBeNull();
    world.pass(700, still).send('m').pass(200, still).up('w').pass(200, still).send('w').pass(249, still);
    expect(world.pass(2).send('w').pass(1).motion).not.toBeNull();
  });

  it('a barred tap is forgotten at the next other key, and a live one goes on', () => {
    const world = new World().tap('w').pass(10);
    world.hand.end('stop-key');
    world.tap('m').pass(40).tap('w').pass(10).tap('m').pass(10);
    expect([world.timeToStop(), world.reasons]).toEqual([681, ['stop-key', 'let-go']]);
  });

  it('says so when another key has ended the repeats of one that is held', () => {
    const world = new World().down('w').pass(1000).tap('+').pass(200);
    expect(world.stops).toEqual([{ type: 'other-key', key: 'w' }]);
  });

  it('a held command ends at any other key, which may have moved its cursor', () => {
    expect(new World().tap('u').pass(50).tap('j').pass(1).motion).toBeNull();
  });

  it.each([
    ['at once', 33],
    ['after the repeat delay', 600],
  ])('a key that repeats %s when focus returns needs a fresh press', (_, delayMs) => {
    const world = new World()
      .down('w')
      .pass(1000)
      .grab()
      .send('\x1b[O')
      .pass(3000)
      .send('\x1b[I')
      .pass(delayMs);
    world.down('w', 33).pass(1000, () => expect(world.motion).toBeNull());
    expect(world.up('w').pass(300).down('w').pass(1).motion).not.toBeNull();
    expect(world.reasons).toEqual(['unfocused']);
  });

  it('so does one that went down in another window, or that still comes while focus is away', () => {
    expect(
      new World().send('\x1b[O').pass(99).send('\x1b[I').pass(30).down('w', 33).pass(99).motion,
    ).toBeNull();
    const world = new World().down('w').pass(1000).grab().send('\x1b[O').pass(3000);
    expect(world.down('w', 33).pass(99).motion).toBeNull();
  });

  it('tells a repeat from a second tap only where nobody could tap so fast', () => {
    const world = new World().tap('m').pass(150).tap('m').pass(150).tap('m').pass(33).tap('m').pass(1);
    expect(world.judged.map(({ again }) => again)).toEqual(['no', 'maybe', 'maybe', 'yes']);
  });
});

describe.each(['kitty', 'wezterm'])('on releases, in %s', (kind) => {
  it('reaches the limit, combines keys, and stops at the release', () => {
    const world = new World(kind).down('w').pass(1000).down('a').pass(1000);
    expect([world.motion, world.up('w').pass(1).motion, world.up('a').pass(1).motion]).toEqual([
      { forward: 1, turn: 1 },
      MOTIONS.a,
      null,
    ]);
    expect(world.reasons).toEqual(['let-go']);
  });

  it('opposite keys cancel out, and a held command combines with nothing', () => {
    const world = new World(kind).down('w').down('s').pass(500);
    expect([world.motion, world.down('u').pass(1).motion, world.up('u').pass(1).motion]).toEqual([
      { forward: 0, turn: 0 },
      MOTIONS.u,
      null,
    ]);
  });

  it('says so when another key ends a held command, unless that key stops or moves something itself', () => {
    const jogging = () => new World(kind).down('u').pass(1000);
    expect(jogging().tap('m').pass(1).stops).toEqual([{ type: 'other-key', key: 'u' }]);
    expect(jogging().down('w').pass(1).stops).toEqual([]);
    const { hand, nowMs } = jogging();
    const x = { type: 'key', name: 'x', typed: 'x', id: 'x', phase: 'press', form: 'csi' };
    Array.from(hand.take(x, nowMs), () => hand.end('stop-key'));
    expect(hand.takeStop()).toBeUndefined();
  });

  it('runs a held command for as long as it is held', () => {
    new World(kind)
      .down('u')
      .pass(1)
      .pass(5000, ({ motion }) => expect(motion).toEqual(MOTIONS.u));
  });

  it('stops 250 ms after the last repeat when the release never comes, and returning repeats start nothing', () => {
    const world = new World(kind)
      .down('w')
      .pass(500 + 33 * 30)
      .grab()
      .pass(1);
    expect([world.timeToStop(), world.stops]).toEqual([250, [{ type: 'repeats-ceased', key: 'w' }]]);
    for (let count = 0; count < 60; count++)
      expect(world.send(world.keys.repeat('w')).pass(33).motion).toBeNull();
    expect(world.up('w').down('w').pass(1).motion).not.toBeNull();
  });

  it('drives on for 3 s once another key has ended the repeats, with a warning, and then stops all', () => {
    const world = new World(kind)
      .down('w')
      .pass(500 + 33 * 30)
      .tap('a')
      .pass(900);
    expect([world.motion, world.hand.expiring]).toEqual([MOTIONS.w, undefined]);
    expect(world.down('a').pass(301).hand.expiring).toEqual({ key: 'w', leftMs: expect.closeTo(1800, -2) });
    expect([world.timeToStop(), world.stops]).toEqual([1800, [{ type: 'unconfirmed', key: 'w' }]]);
  });

  it('stays stopped after a forced stop', () => {
    const world = new World(kind).down('w').pass(1000);
    world.hand.end('mode-changed');
    world.pass(3000, () => expect(world.motion).toBeNull());
  });

  it.each([33, 600])(
    'takes no press %i ms after focus returns for a fresh one, if it was down',
    (delayMs) => {
      const world = new World(kind).down('w').pass(1000).grab().send('\x1b[O').pass(3000).send('\x1b[I');
      world.pass(delayMs).down('w', 33);
      world.pass(1000, () => expect(world.motion).toBeNull());
      expect(world.up('w').down('w').pass(1).motion).not.toBeNull();
    },
  );

  it('takes a release under another name for that of a key with no repeats to vouch for it', () => {
    const world = new World(kind).down('w').pass(1000).send(kitty.release('ц')).pass(1);
    expect([world.motion, world.tap('a').send(kitty.release('ц')).pass(1).motion]).toEqual([MOTIONS.w, null]);
  });

  it('takes no evidence from repeats with Ctrl down', () => {
    const world = new World(kind).down('w').pass(1000).grab();
    for (let count = 0; count < 8; count++) world.send('\x1b[119;6:2u').pass(33);
    expect(world.motion).toBeNull();
  });

  it('picks up a key whose repeat delay is longer than the first press', () => {
    const world = new World(kind).down('w', 900);
    expect([world.pass(800).motion, world.pass(600).motion]).toEqual([null, MOTIONS.w]);
  });
});

it('a repeat starts nothing, and a press after a lost release does', () => {
  const world = new World('kitty').send(kitty.repeat('w')).pass(1);
  expect([world.motion, world.down('w').pass(1).motion !== null]).toEqual([null, true]);
});

it('stops relying on releases when bare keys arrive', () => {
  const world = new World('kitty').down('w').pass(100).send('m').pass(1);
  expect([world.hand.usesReleases, world.reasons]).toEqual([false, ['terminal-changed']]);
});

it('remembers only so many keys whose releases never came', () => {
  const world = new World('kitty');
  for (let code = 0x430; code < 0x460; code++) world.send(kitty.press(String.fromCodePoint(code)));
  expect(world.down('w').pass(10).send(kitty.release('а')).pass(1).reasons).toEqual(['unconfirmed']);
});

it('notes keys while the console is not listening, and moves nothing with them', () => {
  const world = Object.assign(new World(), { listening: false }).down('w').pass(600);
  expect([Object.assign(world, { listening: true }).pass(600).motion, world.judged[0].doubt]).toEqual([
    null,
    'ignored',
  ]);
});

it('stops at a paste', () => {
  expect(new World().down('w').pass(9).send('\x1b[200~w\x1b[201~').pass(1).reasons).toEqual(['pasted']);
});

describe.each(['xterm', 'kitty'])('the wheel in %s', (kind) => {
  it.each([UP, '\x1bOA'])('moves nothing as %j, in one read or several', (arrow) => {
    const world = new World(kind);
    const still = () => expect(world.motion).toBeNull();
    for (let notch = 0; notch < 5; notch++) world.send(arrow.repeat(3)).pass(30, still);
    for (let count = 0; count < 9; count++) world.send(arrow).pass(3, still);
    expect(new Set(world.pass(100, still).judged.map(({ doubt }) => doubt))).toEqual(new Set(['wheel']));
  });

  it('does not keep up an arrow that was let go, though two repeats in one packet do', () => {
    const world = new World(kind).send(UP).pass(500);
    for (let count = 0; count < 10; count++) world.send(count % 2 ? UP + UP : UP).pass(40);
    expect(world.motion).not.toBeNull();
    for (let notch = 0; notch < 10; notch++) world.send(UP.repeat(3)).pass(30);
    expect(world.motion).toBeNull();
  });
});

it('knows a single notch from a terminal that sends its real arrows in another form', () => {
  expect(['xterm', 'kitty'].map((kind) => new World(kind).send('\x1bOA').pass(20).motion !== null)).toEqual([
    true,
    false,
  ]);
});
