/** The fleet console's rules, on real controllers and simulators. */
import { describe, expect, it } from 'vitest';
import { car, cars, fleetOf, running } from '../support/fleet.js';
import { pass, settle, useFakeClock } from '../support/in-memory.js';

useFakeClock();

const [ESC, DOWN, BACKSPACE, BLUR] = ['\x1b', '\x1b[B', '\x7f', '\x1b[O'];

async function msUntil(condition) {
  const from = performance.now();
  while (!condition() && performance.now() - from < 3000) await pass(2);
  return performance.now() - from;
}

describe('Space', () => {
  it('stops every robot, whatever is selected or open, and six keys start them again', async () => {
    const { moving, modes, press, type, rows } = await running(3);
    for (const keys of [[], ['2'], ['2', '\r'], ['?']]) {
      expect(moving()).toEqual([true, true, true]);
      await press(...keys);
      type(' ');
      await pass(3);
      expect([moving(), modes()]).toEqual([Array(3).fill(false), Array(3).fill('estop')]);
      await pass(300);
      expect(rows().map(({ note }) => note)).toEqual(
        Array(3).fill(expect.stringMatching(/^arrived: Space pressed/)),
      );
      await press(...(keys.includes('\r') ? [BACKSPACE] : []), ...'0ryryi');
    }
  });

  it('is owed to a robot that is unreachable, and delivered when it is back', async () => {
    const { cars, modes, press, rows, fleet } = await running(2);
    cars[1].cut();
    await pass(3000);
    await press(' ');
    expect(modes()).toEqual(['estop', 'disarmed']);
    expect(rows()[1]).toMatchObject({ state: 'UNREACHABLE', level: 'lost', owes: true, old: true });
    expect(await settle(fleet.suspend('Ctrl+Z'))).toBe(false);
    fleet.resume();
    cars[1].reachable = true;
    await pass(2500);
    expect(rows()[1]).toMatchObject({ state: 'E-STOP', owes: false });
    expect((await settle(fleet.leave('quit'))).ok).toBe(true);
  });

  it('is sent again if its link dies under it, even after a clear of the same cause', async () => {
    const { cars, modes, press, type } = await running(1);
    await press(' ', 'r');
    type('y');
    await pass(0);
    cars[0].link.near.write = () => true;
    type(' ');
    await pass(50);
    expect(modes()).toEqual(['disarmed']);
    cars[0].link.near.destroy();
    await pass(600);
    expect(modes()).toEqual(['estop']);
  });

  it('names on quitting a robot that it never reached', async () => {
    const [near, far] = await cars(2);
    far.reachable = false;
    const { press, fleet } = await fleetOf([near, far]);
    await press(' ');
    expect(await settle(fleet.leave('quit'))).toEqual({
      ok: false,
      report: ['car2.local: e-stop NOT DELIVERED (No route to host)'],
    });
  });

  it('is not paid by another robot that has come to have the address', async () => {
    const { cars, press, fleet, rows } = await running(1);
    cars[0].cut();
    await press(' ');
    Object.assign(cars[0], { reachable: true, connect: (await car('other')).connect });
    await pass(2500);
    expect(rows()[0]).toMatchObject({ label: 'other', state: 'E-STOP', owes: true });
    expect((await settle(fleet.leave('quit'))).ok).toBe(false);
  });

  it('reaches a robot that this release cannot drive, which it leaves to others', async () => {
    const odd = await car('odd');
    const snapshot = odd.controller.snapshot.bind(odd.controller);
    odd.controller.snapshot = () => ({
      ...snapshot(),
      devices: snapshot().devices.map((d) => ({ ...d, kind: 'drone' })),
    });
    const { press, rows } = await fleetOf([odd]);
    expect([rows()[0].note, odd.controller.holder]).toEqual([expect.stringMatching(/^only watched/), null]);
    await press(' ');
    expect(rows()[0]).toMatchObject({ state: 'E-STOP', note: expect.stringMatching(/^arrived/) });
  });
});

describe('arming and clearing', () => {
  it('asks before it arms all, and arms one at once', async () => {
    const all = await cars(2);
    const { press } = await fleetOf(all);
    await press('r', 'n', 'y', 'r', ' ', 'y');
    expect(all.map(({ mode }) => mode())).toEqual(['estop', 'estop']);
    await press('r', 'y', '2', 'r');
    expect(all.map(({ mode }) => mode())).toEqual(['disarmed', 'armed']);
  });

  it('shows every cause, and refuses the robot that has a new one', async () => {
    const { cars, modes, press, scene, said } = await running(3);
    cars[2].program.send({ type: 'estop', cause: 'lidar lost' });
    await press(' ', 'r');
    expect(
      scene()
        .list.sheet.lines.map(({ keys, text }) => `${keys}: ${text}`)
        .sort(),
    ).toEqual([expect.stringMatching(/^all 3: Space pressed/), 'car3: lidar lost by planner']);
    cars[0].program.send({ type: 'estop', cause: 'bumper' });
    await pass(50);
    await press('y');
    expect(modes()).toEqual(['estop', 'disarmed', 'disarmed']);
    expect(said()).toContain('car1: Not cleared');
  });

  it('refuses a new cause that is still on its way here', async () => {
    const { cars, modes, press } = await running(1);
    await press(' ', 'r');
    cars[0].link.delayMs[1] = 60;
    cars[0].program.send({ type: 'estop', cause: 'bumper' });
    await pass(5);
    await press('y');
    expect(modes()).toEqual(['estop']);
  });

  it('takes no yes until the last cause has been scrolled into sight', async () => {
    const { cars, modes, press, terminal, said } = await running(2);
    terminal.size.rows = 12;
    for (const cause of 'abcdef') cars[0].program.send({ type: 'estop', cause });
    await press(' ', 'r', 'y');
    expect([modes(), said()]).toEqual([['estop', 'estop'], expect.stringContaining('Read every cause')]);
    await press(...'jjjjjjy');
    expect(modes()).toEqual(['disarmed', 'disarmed']);
  });

  it('arms the others when the operator leaves an e-stop standing', async () => {
    const { modes, press, cars } = await running(2);
    cars[0].program.send({ type: 'estop', cause: 'bumper' });
    await pass(50);
    await press(ESC, 'r', 'n', 'y');
    expect(modes()).toEqual(['estop', 'armed']);
  });

  it('does not arm a robot whose link was replaced or has stalled since the question', async () => {
    const all = await cars(3);
    const { press } = await fleetOf(all);
    await press('r');
    all[0].link.near.destroy();
    await pass(600);
    all[1].link.delayMs[1] = 500;
    await pass(400);
    await press('y');
    await pass(1000);
    expect(all.map(({ mode }) => mode())).toEqual(['disarmed', 'disarmed', 'armed']);
  });
});

describe('the selection', () => {
  it('is what x and Esc stop, even under a dialog', async () => {
    const { moving, modes, press } = await running(3);
    await press('2', '?', 'x', ESC);
    expect(moving()).toEqual([true, false, true]);
    await press('3', ESC, '0', 'x');
    expect([moving(), modes()]).toEqual([Array(3).fill(false), ['armed', 'armed', 'disarmed']]);
  });

  it('gives a drive key one robot, and takes it back when the selection moves', async () => {
    const { moving, press, hold, rows, type, said } = await running(3);
    await press('s');
    expect([rows().map(({ who }) => who), said()]).toEqual([
      Array(3).fill('planner'),
      expect.stringContaining('one robot'),
    ]);
    await press('2');
    await pass(800);
    hold('s');
    await pass(1500);
    expect(rows().map(({ who, travel }) => [who, Math.sign(travel.mps)])).toEqual([
      ['planner', 1],
      ['you', -1],
      ['planner', 1],
    ]);
    // The repeats go on, as they do on some systems, and must not take over the next robot.
    type('3');
    await pass(10);
    expect(moving()).toEqual([true, false, true]);
    await pass(1500);
    expect(rows().map(({ who }) => who)).toEqual(['planner', 'you', 'planner']);
  });

  it('leaves a program running for a key that may have been down before its robot was selected', async () => {
    const { hold, press, said, moving, cars } = await running(2);
    const handedOver = () => cars[0].controller.snapshot().programs[0].allowed;
    const letGo = hold('s');
    await pass(200);
    letGo();
    await press('1', 's');
    expect(said()).toContain('The s key was down already');
    expect([handedOver(), ...moving()]).toEqual([true, true, true]);
    await pass(350);
    await press('s');
    expect(handedOver()).toBe(false);
  });

  it('moves with an arrow, which never drives, and a key that came with the arrow drives nothing', async () => {
    const all = await cars(2);
    const { press, type, scene } = await fleetOf(all);
    await press('r', 'y', '1');
    type(`${DOWN}w`);
    for (let ms = 0; ms < 300; ms += 5) {
      await pass(5);
      expect(all.map(({ sim }) => sim.moving)).toEqual([false, false]);
    }
    expect(scene().list.selected).toBe(2);
  });

  it("keeps an open console's keys from the other robots while its own is out of reach", async () => {
    const { cars, press, scene, rows } = await running(3);
    await press('1', '\r');
    cars[0].cut();
    await pass(100);
    await press('3', 's');
    expect([scene().opened.outage.label, rows()[2].who]).toEqual(['NO CONTROLLER', 'planner']);
  });

  it("tells in an open console of another robot's trouble", async () => {
    const { cars, press, said } = await running(2);
    await press('1', '\r');
    cars[1].cut();
    await pass(100);
    expect(said()).toContain('Fleet: car2 UNREACHABLE');
  });
});

describe('the operator', () => {
  it.each([0, 9, 17, 26, 35])('is lost, %i ms into a beat, and all stop within 320 ms', async (phaseMs) => {
    const { moving, modes, terminal } = await running(2);
    await pass(phaseMs);
    terminal.answers = false;
    expect(await msUntil(() => !moving().includes(true))).toBeLessThanOrEqual(320);
    await pass(1200);
    expect(modes()).toEqual(['disarmed', 'disarmed']);
  });

  it('looks at another window, and every program stops', async () => {
    const { moving, press } = await running(2);
    await press('1', BLUR);
    expect(moving()).toEqual([false, false]);
  });

  it('is pinged no more for four robots than for one', async () => {
    const { terminal } = await running(4);
    terminal.pings = 0;
    await pass(1000);
    expect(terminal.pings).toBe(25);
  });

  it('keeps every robot going with any key under tmux, and none without', async () => {
    const { fleet, moving, press } = await running(2, { drive: { unattended_ms: 2000 } });
    fleet.input({ type: 'relayed' }, true);
    for (let count = 0; count < 3; count++) await press('1').then(() => pass(1000));
    expect(moving()).toEqual([true, true]);
    await pass(1100);
    expect(moving()).toEqual([false, false]);
  });

  it('e-stops all from the gamepad, and drives only the selected robot with it', async () => {
    const all = await cars(2);
    const { fleet, press } = await fleetOf(all);
    await press('r', 'y', '2');
    const pad = (type, number, value) => fleet.pad({ type, number, value, initial: false });
    pad('axis', 1, 0);
    pad('button', 4, 1);
    pad('axis', 1, -1);
    await pass(300);
    expect(all.map(({ sim }) => sim.moving)).toEqual([false, true]);
    pad('button', 1, 1);
    await pass(5);
    expect(all.map(({ mode }) => mode())).toEqual(['estop', 'estop']);
  });
});

describe('a link', () => {
  const FAULTS = {
    stalls: ({ link }) => link.delayMs.fill(3000),
    floods: ({ link }) => link.far.write('\n'.repeat(2_000_000)),
    ends: (car) => car.cut(),
  };

  it.each(Object.keys(FAULTS))(
    'that %s stops its own robot, and delays nothing for another',
    async (name) => {
      const { cars, moving, rows, type, terminal } = await running(2);
      FAULTS[name](cars[0]);
      for (let ms = 0; ms < 1500; ms += 10) {
        await pass(10);
        expect(moving()[1]).toBe(true);
      }
      expect([moving()[0], rows()[0].level, terminal.bells]).toEqual([
        false,
        'lost',
        expect.toBeOneOf([1, 2]),
      ]);
      type(' ');
      await pass(3);
      expect(moving()[1]).toBe(false);
    },
  );

  it('that stays silent is replaced, and takes control from its own remains, disarmed', async () => {
    const { cars, rows, moving, press } = await running(1);
    cars[0].link.delayMs.fill(60_000);
    await pass(7500);
    expect([rows()[0].state, moving()]).toEqual(['DISARMED', [false]]);
    await press('r', 'y', 'i');
    expect(moving()).toEqual([true]);
  });

  it('that was lost while armed is named on quitting', async () => {
    const { cars, fleet } = await running(2);
    cars[0].cut();
    await pass(100);
    expect(await settle(fleet.leave('quit'))).toEqual({
      ok: false,
      report: [expect.stringMatching(/^car1: stop NOT CONFIRMED/)],
    });
    expect(cars[1].mode()).toBe('disarmed');
  });

  it('that never comes up holds up no other', async () => {
    const hanging = { place: 'car9', connect: () => new Promise(() => {}) };
    const { rows } = await fleetOf([hanging, await car('car1')]);
    expect(rows().map(({ state }) => state)).toEqual(['CONNECTING', 'DISARMED']);
    await pass(5000);
    expect(rows()[0]).toMatchObject({ state: 'UNREACHABLE', level: 'lost' });
  });
});

describe('stop_together', () => {
  const TOGETHER = { fleet: { stop_together: true } };

  it('is off by default', async () => {
    const { cars, moving } = await running(2);
    cars[0].program.send({ type: 'estop', cause: 'lidar lost' });
    await pass(300);
    expect(moving()).toEqual([false, true]);
  });

  it('passes an e-stop on once, with its cause, and six keys start all again', async () => {
    const { cars, moving, press } = await running(3, TOGETHER);
    cars[1].program.send({ type: 'estop', cause: 'lidar lost' });
    await pass(6);
    expect(moving()).toEqual([false, false, false]);
    await pass(500);
    expect(cars[0].controller.snapshot().causes).toEqual([
      expect.stringMatching(/^car2 e-stopped \(lidar lost by planner\)/),
    ]);
    expect(cars[1].controller.snapshot().causes).toEqual(['lidar lost by planner']);
    await press(...'0ryryi');
    expect(moving()).toEqual([true, true, true]);
  });

  it('lets nothing run beside a robot in E-STOP', async () => {
    const { modes, press, said } = await running(2, TOGETHER);
    await press(' ', '1', 'r', 'y', 'r');
    expect([modes(), said()]).toEqual([['disarmed', 'estop'], expect.stringContaining('first clear car2')]);
    await press('\r', 'r');
    expect(modes()).toEqual(['estop', 'estop']);
  });
});

describe('a robot', () => {
  it('that somebody else controls is watched, stopped with x, and taken with t', async () => {
    const [theirs, ours] = await cars(2);
    const other = await theirs.join(false, 'ada');
    await other.ask({ type: 'take', force: false });
    const { press, rows } = await fleetOf([theirs, ours]);
    setInterval(() => other.client.send({ type: 'alive', atMs: other.client.stamp() }), 40);
    await press('r', 'y');
    expect([theirs.mode(), ours.mode(), rows()[0].who]).toEqual(['disarmed', 'armed', 'ada']);
    await other.ask({ type: 'arm' });
    await other.ask({ type: 'allow', program: theirs.program.welcome.client });
    await press('1', 's');
    expect([theirs.sim.moving, rows()[0].who]).toEqual([true, 'planner']);
    await press('x');
    expect([theirs.sim.moving, theirs.mode()]).toEqual([false, 'armed']);
    await press('t', 'y');
    expect([theirs.mode(), other.client.inControl]).toEqual(['disarmed', false]);
  });

  it('that is listed twice is marked, and two of one name are told apart', async () => {
    const [one, two] = [await car('car'), await car('car')];
    const { rows, press } = await fleetOf([one.source('a'), two.source('b'), one.source('pi@a')]);
    expect(rows().map(({ label, level }) => [label, level])).toEqual([
      ['car (a)', 'fine'],
      ['car (b)', 'fine'],
      ['car (pi@a)', 'warn'],
    ]);
    expect(rows()[2].note).toBe('listed twice: this is robot 1 again');
    await press('t', 'r', 'y', 'i');
    expect([one.sim.moving, two.sim.moving]).toEqual([true, true]);
  });
});

describe("ssh's questions", () => {
  const PROMPT = "Enter passphrase for key '/k': ";
  const ask = ({ selection }, place) => selection.logins.asker(place)(PROMPT, new AbortController().signal);

  it('take every key as text, with its case, and Space still e-stops', async () => {
    const all = await cars(2);
    const { fleet, press, scene } = await fleetOf(all);
    const answers = Promise.all([ask(fleet, 'a'), ask(fleet, 'b')]);
    await press(...'ryI\t7x', BACKSPACE, '\x1b[97;2u');
    expect([all[0].mode(), scene().list.sheet.ask]).toEqual([
      'disarmed',
      "Enter passphrase for key '/k': ******_",
    ]);
    await press(' ', '\r');
    expect([await answers, all[0].mode(), scene().list.sheet]).toEqual([
      ['ryI 7A ', 'ryI 7A '],
      'estop',
      null,
    ]);
  });

  it('never take the keyboard while a robot is armed', async () => {
    const { fleet, press, moving } = await running(2);
    void ask(fleet, 'car9');
    await press('x');
    expect(moving()).toEqual([false, false]);
  });
});

it("keeps a check's result when the robot's link is replaced", async () => {
  const [robot] = await cars(1);
  const { fleet, press } = await fleetOf([robot]);
  await press('\r', '#', '\r', 'n');
  robot.link.near.destroy();
  await pass(1000);
  expect([fleet.robots[0].reachable, fleet.robots[0].checkReport[0]]).toEqual([
    true,
    expect.stringMatching(/^# Check of KMC/),
  ]);
});

it("keeps backspace for a robot's guided check while that is open", async () => {
  const { fleet, press } = await fleetOf(await cars(2));
  await press('1', '\r', '#', BACKSPACE);
  expect([fleet.selection.opened, fleet.selection.session.actions.workspace.aside]).toEqual([
    true,
    { type: 'check' },
  ]);
  await press(ESC, BACKSPACE);
  expect(fleet.selection.opened).toBe(false);
});
