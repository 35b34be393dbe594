import { expect, it } from 'vitest';
import { Alarms } from '../../src/report/alarms.js';
import { Drivers } from '../../src/report/drivers.js';
import { Trail } from '../../src/report/tallies.js';

it('keeps a long track within 4,000 points, from its start to its end', () => {
  const trail = new Trail();
  for (let step = 1; step <= 100_000; step++) trail.add({ xM: step / 10, yM: 0 });
  const { points } = trail;
  expect(points.length).toBeLessThanOrEqual(4000);
  expect(points.length).toBeGreaterThan(1000);
  expect([points[0].xM, points.at(-1).xM]).toEqual([0, 10_000]);
});

it('lists 1,000 alarms, and counts the rest', () => {
  const alarms = new Alarms();
  for (let code = 0; code < 1200; code++)
    alarms.take({ devices: [{ id: 'kmc', alarms: [`error ${code}`] }] }, code);
  expect([alarms.list(0).length, alarms.omitted]).toEqual([1000, 200]);
});

it('lists no driver for the instant between arming and handing over', () => {
  const drivers = new Drivers();
  drivers.take({ mode: 'armed', holder: { name: 'lane' } });
  drivers.elapse(3, false);
  drivers.take({ mode: 'armed', holder: { name: 'lane' }, programs: [{ name: 'lane', allowed: true }] });
  drivers.elapse(2000, true);
  expect(drivers.list).toEqual([{ name: 'lane', program: true, armedS: 2, drivingS: 2 }]);
});
