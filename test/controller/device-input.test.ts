/** How soon the controller acts on what a device sends, also after a stall. */
import { expect, it, vi } from 'vitest';
import { pass, useFakeClock, wired } from '../support/in-memory.js';
import { served } from '../support/served.js';

useFakeClock();

const FORWARD = { type: 'intent', motion: { forward: 1, turn: 0 }, press: '1' };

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

it('has the e-stop of an idle Battlecreek acknowledged within 90 ms', async () => {
  const { controller, rigs } = await served(['battlecreek']);
  const { session } = rigs.battlecreek;
  controller.dispatch({ type: 'estop', cause: { type: 'told', text: 'a test' } });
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

it('takes no state from before a stop as its confirmation', async () => {
  const { controller, rigs } = await served(['battlecreek']);
  const { wire, session } = rigs.battlecreek;
  const stall = stalling();
  wire.swallows = wire.deaf = true;
  controller.dispatch({ type: 'estop', cause: { type: 'told', text: 'a test' } });
  stall(70);
  await pass(2500);
  expect(session.stop.delivery).toBe('undelivered');
});

it('reads what came during a stall before it calls a Battlecreek silent', async () => {
  const { session, wire } = await wired('battlecreek');
  const [chunks, lost] = [[], vi.fn()];
  session.link.on('data', (chunk) => chunks.push(chunk));
  session.on('unready', lost);
  await pass(100);
  wire.deaf = true;
  await pass(100);
  stalling()(1200);
  // As in Node, the overdue timers run first, then the input is read, and then the immediates run.
  const immediates = [];
  vi.spyOn(globalThis, 'setImmediate').mockImplementation((run) => immediates.push(run));
  await pass(100);
  wire.deaf = false;
  wire.inject(Buffer.concat(chunks));
  for (const run of immediates) run();
  expect(lost).not.toHaveBeenCalled();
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
