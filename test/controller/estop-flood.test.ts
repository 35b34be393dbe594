import { expect, it, vi } from 'vitest';
import { pass, settle, useFakeClock } from '../support/in-memory.js';
import { served } from '../support/served.js';

useFakeClock();

const estop = (cause) => `${JSON.stringify({ type: 'estop', cause })}\n`;

function count(emitter, event) {
  const listener = vi.fn();
  emitter.on(event, listener);
  return listener.mock.calls;
}

/** Makes the device take that long over each stop. */
function slowStops({ session }, ms) {
  return vi
    .spyOn(session.adapter.stops, 'send')
    .mockImplementation(() => new Promise((resolve) => setTimeout(resolve, ms, 'acknowledged')));
}

it('answers a thousand e-stops with one wait and a few states', async () => {
  const { connect, controller, rigs } = await served(['kmc']);
  slowStops(rigs.kmc, 50);
  const states = count(controller, 'snapshot');
  const timers = vi.getTimerCount();
  connect().near.write(estop('lidar lost').repeat(1000));
  await pass(20);
  expect(vi.getTimerCount() - timers).toBeLessThan(10);
  await pass(70);
  expect(states.length).toBeLessThan(10);
  expect(states.at(-1)[0].devices[0].stop.delivery).toBe('acknowledged');
});

it('does not call a stop delivered that is still on its way', async () => {
  const { controller, rigs } = await served(['kmc']);
  slowStops(rigs.kmc, 20);
  rigs.kmc.session.deliver('safe');
  const settled = controller.settled();
  slowStops(rigs.kmc, 3000);
  rigs.kmc.session.deliver('estop');
  expect(await settle(settled)).toBe(false);
  await pass(2000);
  expect(await settle(controller.settled())).toBe(true);
});

it('lets an e-stop that had failed arrive, although it is repeated faster than the device answers', async () => {
  const { connect, rigs } = await served(['kmc']);
  const { near } = connect();
  const send = slowStops(rigs.kmc, 100).mockResolvedValueOnce('undelivered');
  const deliveries = new Set();
  rigs.kmc.session.on('stop', () => deliveries.add(rigs.kmc.session.stop.delivery));
  for (let ms = 0; ms < 600; ms += 30) await (near.write(estop('Space pressed')), pass(30));
  expect([...deliveries]).toEqual(['pending', 'undelivered', 'acknowledged']);
  expect(send.mock.calls.length).toBeLessThan(8);
});

it('logs few of a flood of causes, counts the rest, and ends with the newest', async () => {
  const { connect, controller } = await served(['kmc']);
  const [states, causes] = [count(controller, 'snapshot'), count(controller, 'estop')];
  connect().near.write(Array.from({ length: 1000 }, (_, index) => estop(`${index} mm`)).join(''));
  await pass(150);
  expect([states.length < 30, causes.length]).toEqual([true, 17]);
  expect(controller.entries.at(-1).text).toBe('E-STOP: 999 mm by a client (and 983 more, too fast to list)');
  expect(controller.snapshot().causes.at(-1)).toBe('999 mm by a client');
});

it('announces no cause of a flood after the e-stop was cleared', async () => {
  const { controller } = await served(['kmc']);
  const events = [];
  controller.on('estop', (text) => events.push(text)).on('mode', (mode) => events.push(mode));
  const stop = (text) => controller.dispatch({ type: 'estop', cause: { type: 'told', text } });
  for (let index = 0; index < 30; index++) stop(`${index}`);
  controller.dispatch({ type: 'clear', atMs: performance.now() });
  stop('again');
  await pass(300);
  expect(events.slice(-4)).toEqual(['29', 'disarmed', 'estop', 'again']);
});
