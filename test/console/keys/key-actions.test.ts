import { describe, expect, it } from 'vitest';
import { footerHints } from '../../../src/console/view/hints.js';
import { deskFor } from '../../support/desk.js';
import { pass, useFakeClock } from '../../support/in-memory.js';
import { sampleSnapshot } from '../../support/samples.js';
import { kitty } from '../../support/terminal.js';

useFakeClock();

/** The console's logic on a fixed state, with a terminal that answers pings until told not to. */
async function desk(mode = 'armed', boardMode = 'Diagnostics') {
  const snapshot = { ...(await sampleSnapshot()), mode };
  snapshot.devices[1].telemetry.state.mode = boardMode;
  const parts = deskFor(snapshot);
  const { sent, type } = parts;
  await pass(20);
  const hold = async (key, forMs, delayMs = 500) => {
    type(key);
    await pass(delayMs);
    for (let ms = delayMs; ms < forMs; ms += 33) await (type(key), pass(33));
  };
  const commands = () =>
    sent
      .flatMap(({ command, motion }) => command ?? motion?.command ?? [])
      .filter((text, index, all) => text !== all[index - 1]);
  const moving = () =>
    sent.findLast(({ type: kind }) => kind === 'intent' || kind === 'release')?.type === 'intent';
  return { ...parts, hold, commands, moving };
}

describe('driving', () => {
  it('sends a press at once, renews it, and releases 100 ms after the last of 30 repeats a second', async () => {
    const { type, hold, sent, moving } = await desk();
    type('a');
    expect(sent.at(-1)).toMatchObject({
      type: 'intent',
      device: 'suspension',
      motion: { forward: 0, turn: 1 / 3 },
    });
    await hold('w', 1500, 660);
    const times = sent.filter(({ type: kind }) => kind === 'intent').map(({ atMs }) => atMs);
    expect(Math.max(...times.slice(1).map((atMs, index) => atMs - times[index]))).toBeLessThanOrEqual(50);
    expect([(await pass(66), moving()), (await pass(1), moving())]).toEqual([true, false]);
  });

  it('falls back to repeats in a terminal that claims releases and sends none', async () => {
    const { type, sender, moving } = await desk();
    type(kitty.press('w'));
    await pass(700);
    expect([sender.hand.usesReleases, moving()]).toEqual([false, false]);
  });

  it('stops relying on releases when bare keys arrive, as after a reattach from another terminal', async () => {
    const { type, moving } = await desk();
    type(`${kitty.release('r')}w`);
    await pass(700);
    expect(moving()).toBe(false);
  });

  it('stops 150 ms into a silence, disarms at 1 s, and bars a key that is still down afterwards', async () => {
    const { type, hold, terminal, sent, moving, sender } = await desk();
    type(kitty.release('r') + kitty.press('w'));
    terminal.answers = false;
    await pass(150);
    expect(moving()).toBe(false);
    await pass(930);
    expect(sent).toContainEqual({ type: 'disarm', why: 'terminal-silent' });
    terminal.answers = true;
    type('\x1b[0n');
    await hold('w', 3000, 33);
    expect([sender.hand.link === 'live', moving()]).toEqual([true, false]);
  });

  it.each([['x'], ['?'], ['v'], ['3'], ['\x1b[O'], ['\x1b']])('stops at %j', async (keys) => {
    const { type, moving } = await desk();
    type(`w${keys}`);
    expect(moving()).toBe(false);
  });

  it('keeps the driven vehicle when the multivator is focused, and changes it with a vehicle', async () => {
    const { type, sent } = await desk();
    type('2w');
    expect(sent.at(-1).device).toBe('suspension');
    type('\ts');
    expect(sent.slice(-2)).toMatchObject([
      { type: 'select', device: 'kmc' },
      { type: 'intent', device: 'kmc' },
    ]);
  });

  it('clears an e-stop only with r and then y', async () => {
    const { type, sent } = await desk('estop');
    type('yrrn');
    expect(sent).toEqual([]);
    type('ry');
    expect(sent.map(({ type: kind }) => kind)).toEqual(['clear']);
  });
});

describe('panel keys', () => {
  it.each([
    ['2jljjlu', ['Jog Tiller[5] up']],
    ['2klklh', ['DiagSet Sprayer[C0]=OFF']],
    ['3jbl', ['battery', 'allstate 1']],
    ['3g250\rn', ['erpm 0 -250']],
    ['3p1200\r', ['servo 0 1200']],
    ['30y', ['reset 0']],
    ['30n', []],
    ['4jou', ['motor 1 velocity 500']],
    ['4oog9\r7\rn', ['motor 0 position -9 7']],
    ['4j[h', ['wheels 1 0', 'motor 1 off']],
    ['4pl\r5\rjjo', ['servo 1 5', 'digital 1 out']],
  ])('%j sends %j', async (keys, expected) => {
    const { type, commands } = await desk();
    for (const key of keys) type(key);
    expect(commands()).toEqual(expected);
  });

  it.each([
    ['disarmed', '2f', 'Not armed; press r to arm'],
    ['armed', '2pp', 'Needs Processing mode, and the mode is Diagnostics'],
    ['armed', '2pk\r', 'Corn between rows would lower a tiller'],
    ['armed', '2\r300\r', 'The value must be 0–100, got 300'],
    ['armed', '2\r1.5\r', 'whole number'],
    ['armed', '2gj\r0\r', 'must be 500–65535, got 0'],
    ['armed', '4l', 'Battlehill has closed-loop control only'],
  ])('when %s, %j says why it does nothing', async (mode, keys, why) => {
    const { type, operator, commands } = await desk(mode);
    for (const key of keys) await (type(key), pass(key === 'p' ? 800 : 0));
    expect([operator.complaint, commands()]).toEqual([expect.stringContaining(why), []]);
  });

  it.each([
    ['toggles a sprayer once', 'Diagnostics', '2k', '\r', 1],
    ['opens the pad and does not send it', 'Processing', '2', 'p', 0],
    ['declines a reset and does not spin the motor', 'Diagnostics', '30', 'n', 0],
  ])('a key held down %s', async (_, boardMode, before, key, count) => {
    const { type, hold, sent } = await desk('armed', boardMode);
    type(before);
    await hold(key, 2000, 660);
    expect(sent.filter(({ type: kind }) => kind === 'command' || kind === 'intent')).toHaveLength(count);
  });

  it('the footer lists only what can be used now', async () => {
    const { type, operator, client } = await desk('disarmed');
    const footer = () =>
      Object.values(footerHints(operator)).map((row) =>
        row.map(({ keys, text }) => `${keys} ${text}`).join(', '),
      );
    type('2');
    expect(footer()).toEqual([
      'j/k part, h stop, p pad, g setup',
      'SPACE e-stop, r arm, +/- limit, 1-4 panel, v wire, m marker, ? help, ^C quit',
    ]);
    client.inControl = false;
    expect(footer()[1]).toBe('SPACE e-stop, t take control, 1-4 panel, v wire, m marker, ? help, ^C quit');
  });
});

describe('a link that cannot be measured', () => {
  async function inTmux(mode) {
    const parts = await desk(mode);
    parts.sender.take({ type: 'relayed' });
    const acts = () => parts.sent.map(({ type }) => type).filter((type) => type !== 'alive');
    return { ...parts, acts };
  }

  it.each([
    ['estop', 'ryr'],
    ['disarmed', 'rw'],
    ['armed', 'wwww'],
    ['armed', '2fk\r'],
  ])('when %s, the bunch %j does nothing and says why', async (mode, keys) => {
    const { type, acts, operator } = await inTmux(mode);
    type(keys);
    await pass(100);
    expect([acts(), operator.complaint]).toEqual([[], expect.stringMatching(/arrive together|Not armed/)]);
  });

  it('takes no yes from a bunch, and the same keys typed one by one', async () => {
    const { type, acts } = await inTmux('estop');
    await (type('r'), pass(300));
    await (type('yr'), pass(300));
    expect(acts()).toEqual([]);
    await pass(700);
    await (type('y'), pass(20));
    expect(acts()).toEqual(['clear']);
  });

  it('disarms 10 s after the last key, only with something left on', async () => {
    const { type, acts, client, sent } = await inTmux('armed');
    await pass(20_000);
    type('m');
    client.snapshot.devices[1].leftOn = true;
    await pass(9900);
    expect(acts()).toEqual(['marker']);
    await pass(200);
    expect(sent).toContainEqual({ type: 'disarm', why: 'unattended' });
  });
});

describe('the reason for a stop', () => {
  it.each([
    ['w\x1b[O', 'unfocused'],
    ['w\x1b[200~a\x1b[201~', 'pasted'],
  ])('after %j goes to the log and the screen', async (keys, why) => {
    const { type, sent, sender } = await desk();
    type(keys);
    expect([sent.at(-1), sender.forced.stop]).toEqual([
      { type: 'release', stop: { type: why, key: 'w' } },
      { type: why, key: 'w' },
    ]);
  });

  it('is given for a key that was down before arming', async () => {
    const { type, operator, moving } = await desk();
    type(kitty.repeat('w'));
    expect([moving(), operator.complaint]).toEqual([
      false,
      expect.stringContaining('let go and press it again'),
    ]);
  });

  it('is a pause where the controller heard too late, and the next repeat drives on as a new press', async () => {
    const { type, hold, sender, sent, moving } = await desk();
    await hold('w', 700);
    const { press } = sent.findLast(({ type: kind }) => kind === 'intent');
    sender.overruled(press, 'paused');
    expect(moving()).toBe(false);
    type('w');
    expect([moving(), sent.at(-1).press === press]).toEqual([true, false]);
  });
});

it('moves the part under the cursor, however soon the jog key comes again', async () => {
  const { type, commands, sent } = await desk();
  for (const key of '2nj') await (type(key), pass(100));
  expect(sent.findLast(({ type: kind }) => kind !== 'alive').type).toBe('release');
  type('n');
  expect(commands()).toEqual(['Jog Hitch down', 'Jog Tiller[1] down']);
});

describe('programs', () => {
  const attach = (client, ...names) =>
    (client.snapshot.programs = names.map((name, index) => ({ client: index + 7, name, allowed: false })));

  it('i hands over to the only one, or to the one chosen by number', async () => {
    const { type, client, sent } = await desk();
    attach(client, 'lane');
    type('i');
    attach(client, 'lane', 'weeds');
    await pass(800);
    type('i2');
    expect(sent.filter(({ type: kind }) => kind === 'allow').map(({ program }) => program)).toEqual([7, 8]);
  });

  it.each(['x', '?x', '?w', kitty.repeat('w'), '\x1b[O'])('%j takes it back', async (keys) => {
    const { type, client, sent } = await desk();
    attach(client, 'lane')[0].allowed = true;
    type(keys);
    expect(sent.map(({ type: kind }) => kind)).toContain('revoke');
  });
});
