import { describe, expect, it, vi } from 'vitest';
import { footerHints, helpFor } from '../../../src/console/view/hints.js';
import { keysFor } from '../../support/keys.js';
import { pass, useFakeClock } from '../../support/in-memory.js';
import { sampleSnapshot } from '../../support/samples.js';
import { kitty } from '../../support/terminal.js';

useFakeClock();

const [UP, DOWN, RIGHT, LEFT] = [...'ABCD'].map((letter) => `\x1b[${letter}`);
const [PAGE_UP, PAGE_DOWN] = ['\x1b[5~', '\x1b[6~'];
const [CLICK, WHEEL_UP, WHEEL_DOWN] = [0, 64, 65].map((button) => `\x1b[<${button};5;5M`);

/** The console's logic on a fixed state, with a terminal that answers pings until told not to. */
async function context(mode = 'armed', boardMode = 'Diagnostics', keys = {}) {
  const snapshot = { ...(await sampleSnapshot()), mode };
  snapshot.devices[1].telemetry.state.mode = boardMode;
  const parts = keysFor(snapshot, 5, keys);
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
  const press = async (keys) => {
    for (const key of keys) await (type(key), pass(200));
  };
  return { ...parts, hold, press, commands, moving };
}

describe('driving', () => {
  it('sends a press at once, renews it, and releases 100 ms after the last of 30 repeats a second', async () => {
    const { type, hold, sent, moving } = await context();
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
    const { type, sender, moving } = await context();
    type(kitty.press('w'));
    await pass(700);
    expect([sender.hand.usesReleases, moving()]).toEqual([false, false]);
  });

  it('stops relying on releases when bare keys arrive, as after a reattach from another terminal', async () => {
    const { type, moving } = await context();
    type(`${kitty.release('r')}w`);
    await pass(700);
    expect(moving()).toBe(false);
  });

  it('stops 150 ms into a silence, disarms at 1 s, and bars a key that is still down afterwards', async () => {
    const { type, hold, terminal, sent, moving, sender } = await context();
    type(kitty.release('r') + kitty.press('w'));
    terminal.answers = false;
    await pass(150);
    expect(moving()).toBe(false);
    await pass(930);
    expect(sent).toContainEqual({ type: 'disarm', why: 'terminal-silent' });
    terminal.answers = true;
    await hold('w', 3000, 33);
    expect([sender.hand.link === 'live', moving()]).toEqual([true, false]);
  });

  it.each([['x'], ['?'], ['v\x1b'], ['3'], ['\x1b[O'], ['\x1b']])('stops at %j', async (keys) => {
    const { type, moving } = await context();
    type(`w${keys}`);
    expect(moving()).toBe(false);
  });

  it('says why a key that went down during a pause is dead', async () => {
    const { type, hold, operator, sender, moving } = await context();
    await hold('w', 600);
    const ping = vi.spyOn(sender.listener, 'pingTerminal').mockImplementation(() => {});
    await pass(300);
    type(`ws${'\x1b[0n'.repeat(ping.mock.calls.length)}`);
    ping.mockRestore();
    await hold('s', 5000, 33);
    expect([sender.hand.link, moving(), operator.complaints.text]).toEqual([
      'live',
      false,
      'The s key was down already; let go and press it again',
    ]);
  });

  it('keeps the driven vehicle when the multivator is focused, and changes it with a vehicle', async () => {
    const { type, sent } = await context();
    type('2w');
    expect(sent.at(-1).device).toBe('suspension');
    type('\ts');
    expect(sent.slice(-2)).toMatchObject([
      { type: 'select', device: 'kmc' },
      { type: 'intent', device: 'kmc' },
    ]);
  });

  it('clears an e-stop only with r and then y', async () => {
    const { type, sent } = await context('estop');
    type('yrrn');
    expect(sent).toEqual([]);
    type('ry');
    expect(sent.map(({ type: kind }) => kind)).toEqual(['clear']);
  });
});

it('tells a distant controller that it is there before it has seen it armed, which takes a round trip', async () => {
  const { type, sent } = keysFor({ ...(await sampleSnapshot()), mode: 'disarmed' }, 5, {}, true);
  await pass(20);
  type('r');
  await pass(600);
  const kinds = sent.map(({ type: kind }) => kind);
  expect(kinds.slice(kinds.indexOf('arm'))).toEqual(expect.arrayContaining(['arm', 'alive']));
});

describe('panel keys', () => {
  it.each([
    ['2jljjlu', ['Jog Tiller[5] up']],
    ['2klklh', ['DiagSet Sprayer[C0]=OFF']],
    ['3jbl', ['battery', 'allstate 1']],
    ['3g250\rn', ['erpm 0 -250']],
    ['3p1200\r', ['servo 0 1200']],
    ['3..,', ['servo 0 1550', 'servo 0 1600', 'servo 0 1550']],
    ['4ph,', ['servo 3 960']],
    ['30y', ['reset 0']],
    ['30n', []],
    ['4jou', ['motor 1 velocity 500']],
    ['4oog9\r7\rn', ['motor 0 position -9 7']],
    ['4j[h', ['wheels 1 0', 'motor 1 off']],
    ['4pl\r5\rjjo', ['servo 1 5', 'digital 1 out']],
  ])('%j sends %j', async (keys, expected) => {
    const { type, commands } = await context();
    for (const key of keys) type(key);
    expect(commands()).toEqual(expected);
  });

  it.each([
    ['disarmed', '2f', 'Not armed; press r to arm'],
    ['armed', '2pp', 'Needs Processing mode, not Diagnostics; press o to switch'],
    ['armed', '2pk\r', 'Corn between rows would lower a tiller'],
    ['armed', '2\r300\r', 'The value must be 0–100, got 300'],
    ['armed', '2\r1.5\r', 'whole number'],
    ['armed', '2gj\r0\r', 'must be 500–65535, got 0'],
    ['armed', '2kn', 'press enter to switch a sprayer'],
    ['armed', '4pj.', 'That is for the servos row; press k to go there'],
    ['armed', 'r', 'press esc to disarm'],
    ['armed', '4l', 'Battlehill has closed-loop control only'],
  ])('when %s, %j says why it does nothing', async (mode, keys, why) => {
    const { type, operator, commands } = await context(mode);
    for (const key of keys) await (type(key), pass(key === 'p' ? 800 : 0));
    expect([operator.complaints.text, commands()]).toEqual([expect.stringContaining(why), []]);
  });

  it.each([
    ['toggles a sprayer once', 'Diagnostics', '2k', '\r', 1],
    ['opens the pad and does not send it', 'Processing', '2', 'p', 0],
    ['declines a reset and does not spin the motor', 'Diagnostics', '30', 'n', 0],
  ])('a key held down %s', async (_, boardMode, before, key, count) => {
    const { type, hold, sent } = await context('armed', boardMode);
    type(before);
    await hold(key, 2000, 660);
    expect(sent.filter(({ type: kind }) => kind === 'command' || kind === 'intent')).toHaveLength(count);
  });

  it('the footer lists only what can be used now', async () => {
    const { type, operator, client } = await context('disarmed');
    const footer = () =>
      Object.values(footerHints(operator)).map((row) =>
        row.map(({ keys, text }) => `${keys} ${text}`).join(', '),
      );
    type('2');
    expect(footer()).toEqual([
      'j/k part, h stop, g setup',
      'SPACE e-stop, r arm, +/- limit, 1-4 panel, v wire, m marker, # check, ? help, ^C quit',
    ]);
    client.inControl = false;
    expect(footer()[1]).toBe('SPACE e-stop, t take control, 1-4 panel, v wire, m marker, ? help, ^C quit');
  });
});

describe('a link that cannot be measured', () => {
  async function inTmux(mode) {
    const parts = await context(mode);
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
    expect([acts(), operator.complaints.text]).toEqual([
      [],
      expect.stringMatching(/arrive together|Not armed/),
    ]);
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
    const { type, sent, sender } = await context();
    type(keys);
    expect([sent.at(-1), sender.forced.stop]).toEqual([
      { type: 'release', stop: { type: why, key: 'w' } },
      { type: why, key: 'w' },
    ]);
  });

  it('leaves the screen once the operator does something else', async () => {
    const { type, sender } = await context();
    type('w\x1b[O\x1b[I2');
    expect(sender.forced).toBeUndefined();
  });

  it('is given for a key that was down before arming', async () => {
    const { type, operator, moving } = await context();
    type(kitty.repeat('w'));
    expect([moving(), operator.complaints.text]).toEqual([
      false,
      expect.stringContaining('let go and press it again'),
    ]);
  });

  it('is a pause where the controller heard too late, and the next repeat drives on as a new press', async () => {
    const { type, hold, sender, sent, moving } = await context();
    await hold('w', 700);
    const { press } = sent.findLast(({ type: kind }) => kind === 'intent');
    sender.overruled(press, 'paused');
    expect(moving()).toBe(false);
    type('w');
    expect([moving(), sent.at(-1).press === press]).toEqual([true, false]);
  });
});

it('moves the part under the cursor, however soon the jog key comes again', async () => {
  const { type, commands, sent } = await context();
  for (const key of '2nj') await (type(key), pass(100));
  expect(sent.findLast(({ type: kind }) => kind !== 'alive').type).toBe('release');
  type('n');
  expect(commands()).toEqual(['Jog Hitch down', 'Jog Tiller[1] down']);
});

describe('programs', () => {
  const attach = (client, ...names) =>
    (client.snapshot.programs = names.map((name, index) => ({ client: index + 7, name, allowed: false })));

  it('i hands over to the only one, or to the one chosen by number', async () => {
    const { type, client, sent } = await context();
    attach(client, 'lane');
    type('i');
    attach(client, 'lane', 'weeds');
    await pass(800);
    type('i2');
    expect(sent.filter(({ type: kind }) => kind === 'allow').map(({ program }) => program)).toEqual([7, 8]);
  });

  it.each(['x', '?x', '?w', kitty.repeat('w'), '\x1b[O'])('%j takes it back', async (keys) => {
    const { type, client, sent } = await context();
    attach(client, 'lane');
    // On a slow link, the state that shows the hand-over has yet to come.
    type(`i${keys}`);
    expect(sent.map(({ type: kind }) => kind).slice(-2)).toEqual(['allow', 'revoke']);
  });

  it('a drive key takes it back where there is no vehicle, and so does a pad that may not drive', async () => {
    const { type, client, sent, sender } = await context();
    attach(client, 'weeds')[0].allowed = true;
    client.snapshot.driven = null;
    type('w');
    sender.take({ type: 'button', number: 4, value: 1, initial: false });
    expect(sent.filter(({ type: kind }) => kind === 'revoke')).toHaveLength(2);
  });
});

describe('common jobs, from a cold start', () => {
  it.each([
    ['Diagnostics', [...'r2fb5'], 'DiagSet Sprayer[20]=ON'],
    ['Diagnostics', [...'r2f', UP, UP, '\r'], 'DiagSet Sprayer[01]=ON'],
    ['Diagnostics', [...'r2fn'], 'Jog Hitch down'],
    ['Diagnostics', [...'r2f', DOWN, DOWN, 'u'], 'Jog Tiller[2] up'],
    ['Diagnostics', [...'r2f', LEFT, 'n'], 'Jog Tiller[4] down'],
    ['Processing', [...'r2op\rp'], 'Process #10000'],
    ['Unset', [...'r3.'], 'servo 0 1550'],
    ['Unset', [...'r3ju'], 'erpm 1 1000'],
    ['Unset', [...'r4jju'], 'motor 2 power 300'],
    ['Unset', [...'r4pll.'], 'servo 2 1088'],
  ])('in %s, %j sends %s', async (boardMode, keys, command) => {
    const { type, client, commands } = await context('disarmed', boardMode);
    for (const key of keys) {
      type(key);
      client.snapshot.mode = 'armed';
      await pass(200);
    }
    expect([keys.length <= 6, commands().at(-1)]).toEqual([true, command]);
  });

  it.each(['2b5', '3.', '4p.'])('%j moves nothing while disarmed', async (keys) => {
    const { press, commands } = await context('disarmed');
    await press(keys);
    expect(commands()).toEqual([]);
  });

  it('a step key that is held down does not run the servo away', async () => {
    const { type, hold, commands } = await context();
    type('3');
    await hold('.', 3000);
    expect(commands().length).toBeLessThanOrEqual(2);
  });

  it('does not step a servo whose position is not known', async () => {
    const { press, client, commands, operator } = await context();
    client.snapshot.devices[3].telemetry.staleS.servos = 3;
    await press('4p.');
    expect([commands(), operator.complaints.text]).toEqual([[], expect.stringContaining('press enter')]);
  });
});

describe('the arrows', () => {
  it("move the multivator's cursor and drive nothing", async () => {
    const { press, operator, sent } = await context();
    const parts = [];
    await press('2');
    for (const key of [DOWN, UP, UP, RIGHT, UP, LEFT, LEFT, DOWN]) {
      await press([key]);
      parts.push(operator.workspace.ui.multivator.part);
    }
    expect([parts, sent.filter(({ type }) => type === 'intent')]).toEqual([[1, 0, 8, 9, 5, 4, 11, 0], []]);
  });

  it.each([
    [{ forward: ['w', 'up'], multivator_next_plant: ['j', 'down'] }, false],
    [{ forward: ['up'] }, true],
    [{ forward: ['w'], back: ['s', 'up'] }, true],
  ])('with [keys] %j, Up drives there: %s', async (keys, drives) => {
    const { press, moving, operator } = await context('armed', 'Diagnostics', keys);
    await press(['2', UP]);
    expect([moving(), operator.workspace.ui.multivator.part === 0]).toEqual([drives, drives]);
  });
});

describe('the wire view and the pages', () => {
  it.each(['v', '2p', '4p'])('%j stays open while the letters drive', async (keys) => {
    const { press, hold, moving, operator } = await context();
    await press([...keys, DOWN, LEFT]);
    expect(moving()).toBe(false);
    await hold('w', 1000);
    expect([moving(), operator.workspace.aside === null]).toEqual([true, false]);
  });

  it('sends a Process command in mid-drive', async () => {
    const { type, press, commands, moving } = await context('armed', 'Processing');
    await press([...'2p\r'].map(kitty.tap));
    await press([kitty.press('w'), kitty.repeat('w'), kitty.tap('p')]);
    expect([commands(), moving()]).toEqual([['Process #10000'], true]);
    type(kitty.release('w'));
    expect(moving()).toBe(false);
  });

  it('asks for the frames of the focused device, with or without polling, until it closes', async () => {
    const { press, sent } = await context();
    await press('vh3v');
    expect(sent.filter(({ type }) => type === 'wire')).toMatchObject([
      { device: 'suspension', hideRoutine: false },
      { device: 'suspension', hideRoutine: true },
      { device: 'kmc', hideRoutine: true },
      { device: null },
    ]);
  });
});

describe('a refusal', () => {
  it('names the key as the config has it, and goes when it no longer holds', async () => {
    const { press, client, operator } = await context('armed', 'Unset', { multivator_diagnostics: ['y'] });
    await press('2\r');
    await pass(5000);
    expect(operator.complaints.text).toBe('Needs Diagnostics mode, not Unset; press y to switch');
    client.snapshot.devices[1].telemetry.state.mode = 'Diagnostics';
    expect(operator.complaints.text).toBeUndefined();
  });

  it('of a typed value goes as it is corrected', async () => {
    const { press, operator } = await context();
    await press('2\r300\r\x7f');
    expect([operator.complaints.text, operator.workspace.dialog.typed]).toEqual([undefined, '30']);
  });

  it("of the controller's goes when the device is back", async () => {
    const { press, client, operator } = await context();
    await press('2');
    client.snapshot.devices[0].link = 'offline';
    operator.complaints.refused({ ok: false, text: '', refusal: 'not-ready' });
    expect(operator.complaints.text).toBe('The device is not ready; press 1 to see why');
    client.snapshot.devices[0].link = 'live';
    expect(operator.complaints.text).toBeUndefined();
  });
});

it('with the controller frozen, keys that move nothing work, and no others', async () => {
  const { press, sender, operator, sent } = await context();
  sender.hand.outage = true;
  await press('w2jnb\x1b?');
  expect(operator.workspace).toMatchObject({ focus: 'multivator', ui: { multivator: { part: 1 } } });
  expect(operator.workspace.dialog?.type).toBe('help');
  expect(sent.filter(({ type }) => ['intent', 'command', 'arm'].includes(type))).toEqual([]);
});

it('the help lists t, v and m with the global keys, and no arrow that does not drive here', async () => {
  const { press, operator } = await context();
  await press('2');
  const [global, own] = helpFor(operator).map(({ hints }) => hints.map(({ keys }) => keys));
  expect(global).toEqual(expect.arrayContaining(['t', 'v', 'm', 'w', 's']));
  expect(own).toContain('arrows');
});

it('the log scrolls, and stands still as entries come', async () => {
  const { press, client, operator, geometry } = await context();
  const backs = [];
  client.log = Array.from({ length: 20 }, (_, index) => ({ text: `${index}` }));
  geometry.reach = () => ({ help: 0, log: 8 });
  for (const key of [PAGE_UP, WHEEL_UP, 'new', PAGE_UP, PAGE_DOWN, WHEEL_DOWN, PAGE_DOWN]) {
    if (key === 'new') client.log = [...client.log, { text: key }];
    else await press([key]);
    backs.push(operator.workspace.shown.logBack);
  }
  expect(backs).toEqual([4, 5, 6, 8, 4, 3, 0]);
});

describe('the mouse', () => {
  it('ends a held command whose panel it leaves', async () => {
    const { type, hold, geometry, moving } = await context();
    type('4');
    await hold('u', 1000);
    geometry.at = () => ({ device: 'multivator', aside: false });
    type(CLICK);
    await hold('u', 300, 33);
    expect(moving()).toBe(false);
  });

  it('focuses the panel that is clicked, and a key that was held does not drive that one', async () => {
    const { type, hold, geometry, operator, sent, moving } = await context();
    await hold('w', 1000);
    geometry.at = () => ({ device: 'suspension', aside: false });
    type(CLICK);
    expect(moving()).toBe(true);
    geometry.at = () => ({ device: 'kmc', aside: false });
    type(CLICK);
    await hold('w', 1000, 33);
    expect([operator.workspace.focus, moving()]).toEqual(['kmc', false]);
    expect(sent.filter(({ type, device }) => type === 'intent' && device === 'kmc')).toEqual([]);
  });

  it.each([
    ['disarmed', ''],
    ['estop', 'r'],
    ['armed', '2'],
    ['armed', '2b'],
    ['armed', '2p'],
    ['armed', '4p'],
    ['armed', 'v'],
  ])('when %s, after %j, moves and arms nothing', async (mode, keys) => {
    const remapped = { battlecreek_servo_up: ['up'], battlecreek_previous_bank: ['k'] };
    const { press, geometry, sent } = await context(mode, 'Diagnostics', remapped);
    await press(keys);
    for (const device of [undefined, 'kmc', 'multivator']) {
      for (const aside of [true, false]) {
        geometry.at = () => ({ device, aside });
        await press([WHEEL_UP, WHEEL_DOWN, CLICK]);
      }
    }
    expect(sent.filter(({ type }) => !['alive', 'select', 'wire'].includes(type))).toEqual([]);
  });
});
