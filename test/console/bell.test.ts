import { expect, it } from 'vitest';
import { Bell } from '../../src/console/bell.js';
import { pass, useFakeClock } from '../support/in-memory.js';

useFakeClock();

const state = (mode, { causeType = 'told', alarms = [], delivery = 'sent', inControl = true } = {}) => ({
  snapshot: { mode, causeType, devices: [{ id: 'kmc', alarms, stop: { delivery } }] },
  inControl,
});

function ringsOf(first) {
  const rings = [];
  return { rings, bell: new Bell(first, () => rings.push(performance.now())) };
}

it.each([
  ["somebody else's e-stop", 1, (bell) => bell.follow(state('estop'))],
  [
    "the operator's e-stop",
    0,
    (bell) => (bell.meant('estop'), bell.follow(state('armed')), bell.follow(state('estop'))),
  ],
  ['a lost device', 1, (bell) => bell.follow(state('disarmed', { causeType: 'device-lost' }))],
  ['control being taken', 1, (bell) => bell.follow(state('disarmed', { inControl: false }))],
  ['Esc', 0, (bell) => bell.follow(state('disarmed', { causeType: 'operator' }))],
  ['Ctrl+Z', 0, (bell) => (bell.meant('disarmed'), bell.follow(state('disarmed')))],
  ['an alarm', 1, (bell) => bell.follow(state('armed', { alarms: ['hot'] }))],
  ['a stop that was not delivered', 1, (bell) => bell.follow(state('armed', { delivery: 'undelivered' }))],
  ['a forced stop', 1, (bell) => bell.forced({ type: 'unconfirmed' })],
  ['a pause', 0, (bell) => bell.forced({ type: 'paused' })],
  ['a program that fell silent', 1, (bell) => bell.revoked('silent')],
  ['taking over from a program', 0, (bell) => bell.revoked('taken-back')],
  ['a fault that brings others', 1, (bell) => (bell.outage(true), bell.follow(state('estop')))],
])('%s rings %i times', (_, count, act) => {
  const { bell, rings } = ringsOf(state('armed'));
  act(bell);
  expect(rings).toHaveLength(count);
});

it('rings once for what lasts, and not for an alarm that was there at the start', async () => {
  const { bell, rings } = ringsOf(state('disarmed', { alarms: ['hot'] }));
  for (const alarms of [['hot'], ['hot', 'flat'], ['hot', 'flat'], ['flat']]) {
    bell.follow(state('disarmed', { alarms }));
    await pass(2000);
  }
  expect(rings).toHaveLength(1);
});

it("a second Space does not silence the next e-stop of somebody else's", () => {
  const { bell, rings } = ringsOf(state('estop'));
  bell.meant('estop');
  for (const mode of ['disarmed', 'estop']) bell.follow(state(mode));
  expect(rings).toHaveLength(1);
});

it('rings for a new cause of an e-stop, and not for a repeat', async () => {
  const latched = (estopSerial, ...causes) => ({
    snapshot: { ...state('estop').snapshot, estopSerial, causes },
  });
  const { bell, rings } = ringsOf(latched(1, 'a'));
  for (const next of [latched(2, 'a'), latched(3, 'a', 'b')]) await (bell.follow(next), pass(2000));
  expect(rings).toHaveLength(1);
});
