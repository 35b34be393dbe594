/** Input that waits for the next snapshot must cost neither a fresh screen nor a prompt stop. */
import { expect, it, vi } from 'vitest';
import { pass, useFakeClock, wired } from '../support/in-memory.js';
import { served } from '../support/served.js';

useFakeClock();

const FORWARD = { type: 'intent', motion: { forward: 1, turn: 0 }, press: '1' };

it.each([
  ['kmc', 20],
  ['battlecreek', 10],
])('reads the %s %i times a second, and leaves nothing unread at a snapshot', async (id, reads) => {
  const { controller, rigs } = await served([id]);
  const { session, wire } = rigs[id];
  const unread = [];
  controller.on('snapshot', () => unread.push(wire.unread()));
  await pass(100);
  wire.reads = 0;
  await pass(1000);
  expect([session.state, wire.reads, unread]).toEqual(['live', reads, Array(11).fill(0)]);
});

it.each(['kmc', 'battlecreek'])('lets no frame of the %s wait while its wire view is open', async (id) => {
  const { join, rigs } = await served([id]);
  const { ask } = await join();
  await ask({ type: 'wire', device: id });
  await pass(300);
  const data = vi.fn();
  rigs[id].session.link.on('data', data);
  for (let turn = 1; turn <= 20; turn++) {
    await pass(20);
    expect(data.mock.calls.length).toBeGreaterThanOrEqual(turn);
  }
  await ask({ type: 'wire', device: null });
  await pass(1200);
  expect(rigs[id].wire.held).toBe(true);
});

it('sees at once the loss of a Battlecreek that was driven, while another vehicle is', async () => {
  const { armed, rigs, mode } = await served(['battlecreek', 'suspension']);
  const { ask } = await armed();
  await ask({ ...FORWARD, device: 'battlecreek' });
  await pass(50);
  await ask({ type: 'select', device: 'suspension' });
  await pass(600);
  await ask({ ...FORWARD, device: 'suspension', press: '2' });
  rigs.battlecreek.wire.unplug();
  expect([mode(), rigs.suspension.sim.moving]).toEqual(['disarmed', false]);
});

it('shows the loss of a Battlecreek that is not in use at the next snapshot', async () => {
  const { controller, rigs } = await served(['suspension', 'battlecreek']);
  const next = new Promise((resolve) => controller.once('snapshot', resolve));
  rigs.battlecreek.wire.unplug();
  await pass(100);
  expect((await next).devices[1].link).toBe('offline');
});

it('hears every state from the moment that it sends a stop', async () => {
  const { controller, rigs } = await served(['battlecreek']);
  const { wire, session } = rigs.battlecreek;
  expect(wire.held).toBe(true);
  controller.dispatch({ type: 'estop', cause: { type: 'told', text: 'a test' } });
  expect(wire.held).toBe(false);
  await pass(90);
  expect(session.stop.delivery).toBe('acknowledged');
});

/** The controller stands still, so no timer runs and nothing is read. Returns the function that does it. */
function stalling() {
  const clock = performance.now.bind(performance);
  let stalledMs = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => clock() + stalledMs);
  return (ms) => (stalledMs += ms);
}

it('takes no state that waited from before a stop as its confirmation', async () => {
  const { controller, rigs } = await served(['battlecreek']);
  const { wire, session } = rigs.battlecreek;
  const stall = stalling();
  expect(wire.unread()).toBeGreaterThan(0);
  wire.swallows = wire.deaf = true;
  controller.dispatch({ type: 'estop', cause: { type: 'told', text: 'a test' } });
  stall(70);
  await pass(2500);
  expect(session.stop.delivery).toBe('undelivered');
});

it('reads what has waited before it calls a Battlecreek silent', async () => {
  const { session, wire } = await wired('battlecreek');
  session.catchUp(false);
  await pass(3500);
  expect([wire.held, session.state, wire.dials]).toEqual([true, 'live', 1]);
});

it.each([0, 20, 40, 60, 80])(
  'does not lose the KMC to a stall of 900 ms that begins %i ms on',
  async (ms) => {
    const { rigs } = await served(['kmc']);
    const lost = vi.fn();
    rigs.kmc.session.on('unready', lost);
    const stall = stalling();
    await pass(ms);
    stall(900);
    await pass(300);
    expect(lost).not.toHaveBeenCalled();
  },
);
