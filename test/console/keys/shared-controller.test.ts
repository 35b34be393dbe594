/** Consoles, scripts and programs on one controller, joined in memory. */
import { describe, expect, it } from 'vitest';
import { stateNotices } from '../../../src/console/view/notices.js';
import { pass, useFakeClock } from '../../support/in-memory.js';
import { keysOn } from '../../support/keys.js';
import { served } from '../../support/served.js';

useFakeClock();

async function robot() {
  const lab = await served(['suspension', 'kmc']);
  async function open(name) {
    const joined = await lab.join(false, name);
    if (!lab.controller.holder) await joined.ask({ type: 'take', force: false });
    const keys = keysOn(joined.client);
    await pass(200);
    const press = async (text) => {
      for (const key of text) await (keys.type(key), pass(150));
    };
    const hold = (key) => {
      const timer = setInterval(() => keys.type(key), 33);
      return () => clearInterval(timer);
    };
    return { ...joined, ...keys, press, hold };
  }
  async function program(name, motion = { forward: 1, turn: 0 }) {
    const { client, ask } = await lab.join(true);
    client.send({ type: 'enrol', name });
    const timer = setInterval(
      () => client.send({ type: 'intent', device: 'kmc', motion, press: 'line', atMs: client.stamp() }),
      50,
    );
    await pass(200);
    return { client, ask, fallSilent: () => clearInterval(timer) };
  }
  const moving = () => Object.keys(lab.rigs).filter((id) => lab.rigs[id].sim.moving);
  const log = () => lab.controller.entries.map(({ text }) => text);
  return { ...lab, open, program, moving, log, ann: await open('ann') };
}

describe('a second e-stop', () => {
  async function asked() {
    const parts = await robot();
    const lane = await parts.program('lane');
    await parts.ann.ask({ type: 'estop', cause: 'Space pressed' });
    await parts.ann.press('r');
    return { ...parts, lane };
  }

  it('cancels the question, is shown beside the first, and can then be cleared', async () => {
    const { ann, lane, mode, log } = await asked();
    await lane.ask({ type: 'estop', cause: 'PERSON IN FRONT' });
    await pass(10);
    expect(ann.operator.workspace.dialog).toBeNull();
    expect(ann.operator.complaints.text).toContain('new cause');
    expect(stateNotices(ann.client.snapshot).map(({ text }) => text)).toEqual(
      expect.arrayContaining(['E-STOP: Space pressed by ann', 'Also E-STOP: PERSON IN FRONT by lane']),
    );
    expect(log()).toContain('E-STOP: PERSON IN FRONT by lane');
    await ann.press('y');
    expect(mode()).toBe('estop');
    await ann.press('ry');
    expect([mode(), ann.client.snapshot.causes]).toEqual(['disarmed', undefined]);
  });

  it('that the console has not heard of yet makes the controller refuse the clear', async () => {
    const { ann, lane, mode } = await asked();
    ann.delayMs[1] = 100;
    lane.client.send({ type: 'estop', cause: 'PERSON IN FRONT' });
    await pass(5);
    expect(ann.operator.workspace.dialog).not.toBeNull();
    await ann.press('y');
    expect([mode(), ann.operator.complaints.text]).toEqual(['estop', expect.stringContaining('new cause')]);
  });

  it("that repeats somebody else's cause closes the question too, and is listed once", async () => {
    const { ann, lane, mode, log } = await asked();
    await lane.ask({ type: 'estop', cause: 'PERSON IN FRONT' });
    await ann.press('r');
    await lane.ask({ type: 'estop', cause: 'PERSON IN FRONT' });
    await ann.press('y');
    expect([mode(), ann.client.snapshot.causes.length]).toEqual(['estop', 2]);
    expect(log().filter((line) => line.includes('PERSON'))).toHaveLength(1);
  });

  it("that repeats the operator's own cause leaves the question open", async () => {
    const { ann, mode } = await asked();
    await ann.ask({ type: 'estop', cause: 'Space pressed' });
    await ann.press('y');
    expect(mode()).toBe('disarmed');
  });

  it('after a clear is not cleared by an answer about the first, though its cause is the same', async () => {
    const { ann, mode } = await asked();
    const { estopSerial } = ann.client.snapshot;
    await ann.press('y');
    await ann.ask({ type: 'estop', cause: 'Space pressed' });
    expect([await ann.ask({ type: 'clear', estopSerial }), mode()]).toEqual([
      expect.stringContaining('new cause'),
      'estop',
    ]);
  });
});

describe('an observer', () => {
  it.each([
    ['x', 'armed', 'Stopped by bob. Press w again.'],
    ['?x', 'armed', 'Stopped by bob. Press w again.'],
    ['\x1b', 'disarmed', 'Disarmed: disarm key pressed by bob'],
  ])("stops the operator's held key with %j, and is named", async (keys, after, line) => {
    const { ann, open, moving, mode, log } = await robot();
    const bob = await open('bob');
    await ann.press('r');
    const letGo = ann.hold('w');
    await pass(500);
    expect(moving()).toEqual(['suspension']);
    await bob.press(keys);
    await pass(2000);
    expect([moving(), mode(), log()]).toEqual([[], after, expect.arrayContaining([line])]);
    letGo();
  });

  it.each(['x', '\x1b'])('stops a program with %j', async (key) => {
    const { ann, open, program, moving, controller } = await robot();
    const [bob] = [await open('bob'), await program('lane')];
    await ann.press('ri');
    expect(moving()).toEqual(['kmc']);
    await bob.press(key);
    await pass(2000);
    expect([moving(), controller.allowed]).toEqual([[], undefined]);
  });

  it('ends a hold that is paused, so that it does not resume', async () => {
    const { ann, open, moving } = await robot();
    const bob = await open('bob');
    await ann.press('r');
    const letGo = ann.hold('w');
    await pass(500);
    ann.terminal.delayMs = 400;
    await pass(200);
    ann.terminal.delayMs = 5;
    expect(ann.sender.forced.stop.type).toBe('paused');
    await bob.press('x');
    await pass(2000);
    expect([moving(), ann.sender.hand.link]).toEqual([[], 'live']);
    letGo();
  });

  it('stops nothing with a drive key, by losing focus, or by leaving', async () => {
    const { ann, open, program, moving } = await robot();
    const [bob] = [await open('bob'), await program('lane')];
    await ann.press('ri');
    await bob.press(['w', '\x1b[O']);
    await bob.ask({ type: 'disarm', cause: 'the console quit' });
    await pass(500);
    expect(moving()).toEqual(['kmc']);
  });

  it('is told when its controller is too old to obey', async () => {
    const bob = await (await robot()).open('bob');
    bob.client.welcome.revision = 2;
    await bob.press('x');
    expect(bob.operator.complaints.text).toContain('only Space');
  });
});

describe('while a program drives the KMC and the Suspension has the focus', () => {
  it.each([
    ['a drive key', ''],
    ['x and then a drive key', 'x'],
    ['a drive key after a look at the Suspension', '31'],
  ])('%s takes over the KMC', async (_, before) => {
    const { ann, program, moving, controller } = await robot();
    await program('lane');
    await ann.press(`ri${before}`);
    const letGo = ann.hold('w');
    for (let ms = 0; ms < 1000; ms += 10) await (expect(moving()).not.toContain('suspension'), pass(10));
    expect([moving(), controller.allowed, ann.operator.workspace.focus]).toEqual([['kmc'], undefined, 'kmc']);
    letGo();
  });

  it('the focus goes to the KMC when the program falls silent, and the Suspension can be chosen again', async () => {
    const { ann, program, moving } = await robot();
    const lane = await program('lane');
    await ann.press('ri');
    lane.fallSilent();
    await pass(2000);
    expect(ann.operator.workspace.focus).toBe('kmc');
    await ann.press('1w');
    expect(moving()).toEqual(['suspension']);
  });
});

it('names who armed, handed over, took over, disarmed, e-stopped, cleared and fell silent', async () => {
  const { ann, program, join, log } = await robot();
  await program('lane');
  await ann.press('rix\x1b');
  const script = await join(true, 'cron');
  await script.ask({ type: 'estop', cause: 'Estop command' });
  await ann.press('ry');
  await script.ask({ type: 'take', force: true });
  await script.ask({ type: 'arm' });
  await pass(1200);
  expect(log().filter((text) => /ann|cron/.test(text))).toEqual([
    'ann took control',
    'Armed by ann',
    'Handed over to lane by ann',
    'Stopped lane: ann took over',
    'Disarmed: by ann',
    'E-STOP: Estop command by a script of cron',
    'Disarmed: e-stop cleared by ann',
    'a script of cron took control',
    'Armed by a script of cron',
    'Disarmed: no word from a script of cron for 1 s',
  ]);
});

describe('naming a new run', () => {
  async function asking() {
    const parts = await robot();
    const names = [];
    parts.controller.newRun = async (name) => (names.push(name), '');
    await parts.ann.press('r*');
    return { ...parts, names };
  }

  it('takes any letter as text, and stays armed and still', async () => {
    const { ann, names, mode, moving } = await asking();
    await ann.press('Wax-22\x7f');
    expect(moving()).toEqual([]);
    await ann.press('\r');
    expect([names, mode()]).toEqual([['Wax-2'], 'armed']);
  });

  it('e-stops at a Space, and the rest of the name neither clears nor arms', async () => {
    const { ann, names, mode } = await asking();
    await ann.press('my');
    ann.operator.estop('Space pressed');
    await ann.press(' dryer');
    expect(mode()).toBe('estop');
    await ann.press('\r');
    expect([names, mode()]).toEqual([['mydryer'], 'estop']);
  });

  it('takes no more than a name holds, and no name at all', async () => {
    const { ann, names } = await asking();
    await ann.press(`${'ab'.repeat(21)}\r*\r`);
    expect(names).toEqual(['ab'.repeat(20), undefined]);
  });

  it('does not ask a controller of an earlier release', async () => {
    const { ann } = await robot();
    ann.client.welcome = { ...ann.client.welcome, revision: 4 };
    await ann.press('*');
    expect([ann.operator.workspace.dialog, ann.operator.complaints.text]).toEqual([
      null,
      expect.stringContaining('earlier release'),
    ]);
  });
});

describe('a program that has sent only scans', () => {
  async function withSensor() {
    const parts = await robot();
    const { client } = await parts.join(true);
    client.send({ type: 'enrol', name: 'lidar' });
    await pass(200);
    const { programs } = parts.controller;
    programs.noteRequest(parts.controller.snapshot().programs[0].client, { type: 'scan' });
    await pass(200);
    return parts;
  }
  const allowed = ({ client }) =>
    client.snapshot.programs.filter((each) => each.allowed).map(({ name }) => name);

  it('is passed over for one that drives, with no question', async () => {
    const { ann, program, moving } = await withSensor();
    await program('lane');
    await ann.press('ri');
    expect([ann.operator.workspace.dialog, allowed(ann), moving()]).toEqual([null, ['lane'], ['kmc']]);
  });

  it('can be handed over to when it is alone', async () => {
    const { ann } = await withSensor();
    await ann.press('ri');
    expect(allowed(ann)).toEqual(['lidar']);
  });
});
