/** What a controller tells its ledger and its guardian, on in-memory devices and a ledger that has no disk. */
import { EventEmitter } from 'node:events';
import { describe, expect, it, vi } from 'vitest';
import { now } from '../../src/base/time.js';
import { Controller } from '../../src/controller/controller.js';
import { DEVICES } from '../../src/devices/index.js';
import { LedgerUpdater } from '../../src/guardian/ledger-updater.js';
import { NO_DEBT } from '../../src/ledger/record.js';
import { pass, settle, useFakeClock, wired } from '../support/in-memory.js';

useFakeClock();

const cause = { type: 'operator' };

async function kept(id, { debt = NO_DEBT, simulator = undefined, writeMs = 1 } = {}) {
  const rig = await wired(id, { open: false, simulator });
  const controller = new Controller([rig.session], 100);
  const ledger = Object.assign(new EventEmitter(), {
    debt,
    /** Whether the device was moving at the end of each write. */
    writes: [],
    debtOf: () => ledger.debt,
    recordedEntryOf: () => undefined,
    learnedOf: () => ledger.learned ?? {},
    learn: (_, learned) => (ledger.learned = learned),
    amend(_, change) {
      ledger.debt = { ...ledger.debt, ...change };
      return new Promise((resolve) => setTimeout(() => resolve(ledger.writes.push(rig.sim.moving)), writeMs));
    },
  });
  const guardian = Object.assign(new EventEmitter(), { ensure: vi.fn(), brief() {}, setGoing: vi.fn() });
  new LedgerUpdater(controller, ledger, guardian).restore();
  controller.start();
  await pass(1500);
  let presses = 0;
  async function hold(forMs) {
    controller.dispatch({ type: 'arm', atMs: now() });
    if (id === 'multivator') rig.sim.machine.setMode('Diagnostics');
    const motion = rig.session.device.vehicle
      ? { forward: 1, turn: 0 }
      : { command: rig.session.parse('Jog Hitch down') };
    const press = `press ${presses++}`;
    for (let heldMs = 0; heldMs < forMs; heldMs += 50) {
      controller.dispatch({ type: 'alive', atMs: now() });
      controller.dispatch({ type: 'intent', device: id, motion, press, atMs: now() });
      await pass(50);
    }
  }
  return { ...rig, controller, ledger, guardian, hold };
}

it('writes down every cause of an e-stop with its sender, and the next controller shows them all', async () => {
  const old = await kept('suspension');
  for (const [text, by] of [
    ['Space pressed', 'ann'],
    ['PERSON IN FRONT', 'lane'],
    ['Space pressed', 'ann'],
  ])
    old.controller.dispatch({ type: 'estop', cause: { type: 'told', text, by } });
  await pass(100);
  const { debt } = old.ledger;
  expect(debt.latch).toMatchObject({
    cause: 'Space pressed by ann',
    later: [{ cause: 'PERSON IN FRONT by lane' }],
  });
  const next = await kept('suspension', { debt });
  expect([next.controller.snapshot().causes, next.ledger.debt.latch]).toEqual([
    [
      expect.stringMatching(/^Space pressed by ann, latched/),
      expect.stringMatching(/^PERSON IN FRONT by lane, latched/),
    ],
    debt.latch,
  ]);
});

describe.each(DEVICES)('$id', ({ id }) => {
  it('is written down once, before it moves, and struck out when its stop has arrived', async () => {
    const { controller, ledger, guardian, sim, hold } = await kept(id);
    await hold(500);
    // One write is arming's, which changes nothing here.
    expect([sim.moving, ledger.writes, guardian.setGoing.mock.calls]).toEqual([
      true,
      [false, false],
      [[true]],
    ]);
    controller.dispatch({ type: 'disarm', cause });
    expect([ledger.debt.going.length > 0, ledger.debt.owed]).toEqual([true, 'safe']);
    await settle(controller.settled());
    await pass(1000);
    expect([ledger.debt, guardian.setGoing.mock.lastCall]).toEqual([NO_DEBT, [false]]);
  });

  it('is stopped by the next controller, from what was written', async () => {
    const old = await kept(id);
    await old.hold(200);
    const { debt } = old.ledger;
    old.wire.room = 0;
    await old.session.close();
    expect(old.sim.moving).toBe(true);
    const { controller, ledger, sim, session } = await kept(id, { debt, simulator: old.sim });
    expect([sim.moving, session.stop.kind, ledger.debt]).toEqual([false, 'safe', NO_DEBT]);
    expect(controller.snapshot().warnings).toEqual([
      expect.stringContaining('stopped what an earlier controller left going'),
    ]);
  });
});

describe('the ledger updater', () => {
  it('holds neither motion nor a stop for a disk that hangs', async () => {
    const { controller, sim, hold } = await kept('suspension', { writeMs: 60_000 });
    await hold(50);
    expect(sim.moving).toBe(true);
    controller.dispatch({ type: 'estop', cause });
    expect(sim.moving).toBe(false);
  });

  it('does not let a stop strike out what was set going after it', async () => {
    const { controller, ledger, session } = await kept('battlecreek');
    session.deliver('safe');
    controller.beforeMotion(session, { command: session.parse('motor 2 velocity 300') });
    await settle(session.settled);
    expect(ledger.debt).toEqual({ going: ['motor 2'], owed: null, latch: null });
  });

  it('starts in E-STOP with the first cause and its time, and only clearing lifts that', async () => {
    const latch = { cause: 'Space pressed', wallMs: Date.UTC(2026, 11, 21, 8, 30, 5) };
    const { controller, ledger, sim, hold } = await kept('suspension', { debt: { ...NO_DEBT, latch } });
    await hold(100);
    controller.dispatch({ type: 'estop', cause });
    expect(controller.snapshot()).toMatchObject({
      mode: 'estop',
      cause: 'Space pressed, latched since 2026-12-21 08:30:05',
    });
    expect([sim.moving, ledger.debt.latch]).toEqual([
      false,
      { ...latch, later: [{ cause: 'by the operator', wallMs: expect.any(Number) }] },
    ]);
    controller.dispatch({ type: 'clear', atMs: now() });
    expect(ledger.debt.latch).toBeNull();
  });

  it('keeps an undelivered e-stop owed after it is cleared', async () => {
    const { controller, ledger, wire } = await kept('suspension');
    wire.unplug();
    controller.dispatch({ type: 'estop', cause });
    await pass(10);
    controller.dispatch({ type: 'clear', atMs: now() });
    expect(ledger.debt).toEqual({ going: [], owed: 'estop', latch: null });
  });
});

async function allArmed() {
  const rigs = [];
  for (const { id } of DEVICES) rigs.push(await wired(id, { open: false }));
  const controller = new Controller(
    rigs.map(({ session }) => session),
    100,
  );
  const ledger = Object.assign(new EventEmitter(), { debtOf: () => NO_DEBT, amend: vi.fn(), learn() {} });
  const guardian = Object.assign(new EventEmitter(), { ensure: vi.fn(), setGoing() {} });
  new LedgerUpdater(controller, ledger, guardian);
  controller.start();
  await pass(1500);
  controller.dispatch({ type: 'arm', atMs: now() });
  for (const { id: device } of DEVICES)
    controller.dispatch({ type: 'command', device, kind: 'motion', atMs: now() });
  for (const { wire } of rigs) wire.sent.length = 0;
  ledger.amend.mockClear();
  const written = () => rigs.filter(({ wire }) => wire.sent.length > 0).length;
  const noted = (field) => ledger.amend.mock.calls.filter(([, change]) => change[field]).map(([id]) => id);
  return { controller, ledger, guardian, written, noted };
}

describe('with every device', () => {
  const ids = DEVICES.map(({ id }) => id);

  // A make-safe has nothing to send to a Battlecreek that has not moved.
  it.each([
    ['estop', 6],
    ['disarm', 5],
  ])('on %s, all stops go out before the ledger or the guardian hears of any', async (type, sending) => {
    const { controller, ledger, guardian, written, noted } = await allArmed();
    const seen = new Set();
    for (const listener of [ledger.amend, guardian.ensure])
      listener.mockImplementation(() => seen.add(written()));
    controller.dispatch({ type, cause });
    expect([seen, noted('owed')]).toEqual([new Set([sending]), ids]);
  });

  it('an adapter that throws is tried again, and costs no device its e-stop, debt or latch', async () => {
    const { controller, written, noted } = await allArmed();
    const [broken] = controller.sessions;
    const estop = vi.spyOn(broken.adapter.stops, 'send').mockImplementation(() => {
      throw new Error('a bug');
    });
    controller.dispatch({ type: 'estop', cause });
    expect([written(), noted('owed'), noted('latch')]).toEqual([ids.length - 1, ids, ids]);
    await pass(1000);
    expect(broken.stop).toEqual({ kind: 'estop', delivery: 'undelivered' });
    expect(controller.entries.filter(({ text }) => text.includes('a bug'))).toHaveLength(1);
    estop.mockRestore();
    await pass(300);
    expect([written(), broken.stop]).toEqual([ids.length, { kind: 'estop', delivery: 'sent' }]);
  });
});

describe('arming', () => {
  const loaded = (guardian, unstoppable) => Object.assign(guardian, { unstoppable }).emit('loaded');
  const broken = [{ id: 'kmc', problem: 'no such module' }];

  it('waits for the guardian to load, and is not made late by that', async () => {
    const { controller, guardian } = await kept('kmc');
    const arming = controller.arm(now());
    await pass(2000);
    expect([controller.armed, guardian.ensure.mock.calls.length > 0]).toEqual([false, true]);
    loaded(guardian, []);
    await settle(arming);
    expect(controller.armed).toBe(true);
  });

  it('is cancelled by a disarm while it waits', async () => {
    const { controller, guardian } = await kept('kmc');
    const arming = controller.arm(now());
    controller.dispatch({ type: 'disarm', cause });
    loaded(guardian, []);
    await expect(settle(arming)).rejects.toThrow('a stop overtook');
    expect(controller.armed).toBe(false);
  });

  it('is refused while the guardian has not started, or cannot stop a device', async () => {
    const { controller, guardian } = await kept('kmc');
    await expect(settle(controller.arm(now()))).rejects.toThrow('has not started');
    loaded(guardian, broken);
    await expect(settle(controller.arm(now()))).rejects.toThrow('cannot stop KMC (no such module)');
    expect(controller.snapshot()).toMatchObject({
      mode: 'disarmed',
      warnings: [expect.stringContaining('KMC')],
    });
  });

  it('ends when a new guardian cannot stop a device', async () => {
    const { controller, guardian, hold, sim } = await kept('kmc');
    await hold(200);
    loaded(guardian, broken);
    await pass(20);
    expect([sim.moving, controller.snapshot().cause]).toEqual([
      false,
      expect.stringContaining('cannot stop KMC'),
    ]);
  });
});
