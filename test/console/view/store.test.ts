import { expect, it } from 'vitest';
import { isDue } from '../../../src/console/view/store.js';

const car = { id: 'kmc', link: 'live', stop: null, driving: true, telemetry: { speedMps: 1 } };
const shown = { snapshot: { mode: 'armed', devices: [car] }, notices: [], input: 'link 18 ms', focus: 'kmc' };
const withState = (change) => ({ ...shown, snapshot: { ...shown.snapshot, ...change } });
const withCar = (change) => withState({ devices: [{ ...car, ...change }] });

it('draws figures from every third state', () => {
  const next = { ...withCar({ telemetry: { speedMps: 2 } }), input: 'link 19 ms' };
  expect([isDue(next, shown, 200), isDue(next, shown, 300)]).toEqual([false, true]);
});

it.each([
  ['an e-stop', withState({ mode: 'estop' })],
  ['a lost link', withCar({ link: 'offline' })],
  ['a stop that failed', withCar({ stop: { kind: 'safe', delivery: 'undelivered' } })],
  ['a vehicle that has come to rest', withCar({ driving: false })],
  ['a notice', { ...shown, notices: [{ level: 'alarm', text: 'battery' }] }],
  ['a key', { ...shown, focus: 'ros' }],
])('draws %s at once', (_, next) => {
  expect(isDue(next, shown, 0)).toBe(true);
});
