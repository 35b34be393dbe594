import { expect, it } from 'vitest';
import { History } from '../../src/console/view/history.js';
import { KEPT_TRAIL_POINTS, NO_TRACK, NO_TRIP, travelled, tripAfter } from '../../src/devices/track.js';
import { pass, useFakeClock } from '../support/in-memory.js';
import { served } from '../support/served.js';

useFakeClock();

async function drive(controller, device, motion, ms) {
  for (let leftMs = ms; leftMs > 0; leftMs -= 50) {
    controller.dispatch({ type: 'alive', atMs: performance.now() });
    controller.dispatch({ type: 'intent', device, motion, press: `${ms}`, atMs: performance.now() });
    await pass(50);
  }
}

it('says that a vehicle is driving only while it moves or is commanded to', async () => {
  const { controller, armed } = await served(['kmc', 'multivator']);
  const driving = () => controller.snapshot().devices.map((device) => device.driving);
  await armed();
  await drive(controller, 'kmc', { forward: 0, turn: 0 }, 100);
  expect(driving()).toEqual([false, undefined]);

  const motion = { forward: 1, turn: 0 };
  controller.dispatch({ type: 'intent', device: 'kmc', motion, press: '1000', atMs: performance.now() });
  expect([controller.snapshot().devices[0].telemetry.speedMps, driving()[0]]).toEqual([0, true]);

  await drive(controller, 'kmc', motion, 1000);
  controller.dispatch({ type: 'release' });
  expect(driving()[0], 'it is still rolling').toBe(true);
  await pass(3000);
  expect(driving()[0]).toBe(false);
});

it('gives a console that attaches later the whole track, and a script none', async () => {
  const { controller, armed, join } = await served(['kmc', 'suspension']);
  const first = await armed();
  const seen = new History(() => undefined, first.client.trails);
  first.client.on('state', () => seen.add(first.client.snapshot, performance.now()));
  await drive(controller, 'kmc', { forward: 1, turn: 0.5 }, 3000);
  await pass(3000);
  first.client.close();

  const { client } = await join();
  const later = new History(() => undefined, client.trails);
  later.add(client.snapshot, performance.now());
  const [was, is] = [seen, later].map(({ pasts }) => pasts.kmc.track);
  expect(is.pose).toEqual(was.pose);
  expect(was.trail.length).toBeGreaterThan(12);
  // Each keeps its own points of the same curve.
  const gapsM = (from, to) =>
    from.map((a) => Math.min(...to.map((b) => Math.hypot(a.xM - b.xM, a.yM - b.yM))));
  expect(Math.max(...gapsM(was.trail, is.trail), ...gapsM(is.trail, was.trail))).toBeLessThan(0.12);
  expect(later.pasts.suspension.track).toBe(NO_TRACK);
  expect((await join(true)).client.trails.size).toBe(0);
});

it('keeps only the newest points of a long track', () => {
  let track = NO_TRACK;
  for (let step = 0; step < 1000; step++) track = travelled(track, { mps: 1, radps: 0 }, 1000);
  expect([track.trail.length, track.trail.at(-1).xM]).toEqual([KEPT_TRAIL_POINTS, 1000]);
});

it('counts the way there and back, as measured or estimated, and shows it to a later console', async () => {
  const { controller, armed, join } = await served(['kmc', 'suspension', 'multivator']);
  await armed();
  await drive(controller, 'kmc', { forward: 1, turn: 0 }, 2000);
  await drive(controller, 'kmc', { forward: 0, turn: 0 }, 1500);
  await drive(controller, 'kmc', { forward: -1, turn: 0 }, 2001);
  controller.dispatch({ type: 'select', device: 'suspension' });
  await drive(controller, 'suspension', { forward: 1, turn: 0 }, 3000);
  controller.dispatch({ type: 'release' });
  await pass(500);
  const [car, rover, implement] = (await join(true)).client.snapshot.devices;
  expect(car.trip).toEqual({ distanceM: expect.closeTo(4, 0), measured: true, toScale: true });
  expect(Math.abs(car.pose.xM)).toBeLessThan(0.2);
  expect(rover.trip).toEqual({ distanceM: expect.closeTo(1.5, 0), measured: false, toScale: false });
  expect(implement.trip).toBeUndefined();
});

it('calls a trip estimated once any of it was, and counts no turn on the spot', () => {
  const odometry = { mps: 0.3, sidewaysMps: 0.4, radps: 0, toScale: true, measured: true };
  const commands = { mps: 1, radps: 0, toScale: true };
  const after = (...travels) => travels.reduce((trip, travel) => tripAfter(trip, travel, 1000), NO_TRIP);
  const resting = { ...commands, mps: 0 };
  expect(after(resting, odometry, resting, { ...odometry, mps: 0, sidewaysMps: 0, radps: 1 })).toEqual({
    distanceM: 0.5,
    measured: true,
    toScale: true,
  });
  expect(after(odometry, commands, odometry)).toEqual({ distanceM: 2, measured: false, toScale: true });
});
