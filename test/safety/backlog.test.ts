import assert from 'node:assert/strict';
import { describe, expect, it } from 'vitest';
import { MOTIONS, World } from '../support/world.js';

/** As mosh on a slow link: what is typed leaves every `everyMs`, and arrives up to 40 ms late. */
function throughMosh(everyMs, phaseMs = 0) {
  const world = new World().send({ type: 'relayed' }).pass(10);
  const [send, pass] = [world.send.bind(world), world.pass.bind(world)];
  let typed = '';
  world.send = (event, ...rest) =>
    typeof event === 'string' ? ((typed += event), world) : send(event, ...rest);
  world.pass = (ms, watch = () => {}) =>
    pass(ms, () => {
      if (typed && !world.dropped && world.nowMs % everyMs === phaseMs % everyMs) {
        send(typed, (world.nowMs * 7) % 41);
        typed = '';
      }
      watch(world);
    });
  return world;
}

// These run every millisecond, which is too often for `expect`.
const still = (world) => assert.equal(world.motion, null);
const forward = (world) => assert.deepEqual(world.motion, MOTIONS.w);

describe.each([150, 250])('keys that arrive in a bunch every %i ms', (everyMs) => {
  it.each([33, 200, 500, 660])('drive without a break when repeats begin after %i ms', (delayMs) => {
    for (let phaseMs = 0; phaseMs < everyMs; phaseMs += 10) {
      const world = throughMosh(everyMs, phaseMs).down('w', delayMs).pass(2000);
      world.pass(3000, forward);
      expect(world.up('w').timeToStop()).toBeLessThanOrEqual(2 * everyMs + 180);
    }
  });

  it('stop within 100 ms of a bunch that does not come', () => {
    const world = Object.assign(throughMosh(everyMs).down('w').pass(2000), { dropped: true });
    expect(world.timeToStop()).toBeLessThanOrEqual(everyMs + 140);
  });

  it('move nothing after a drop, even with the key still held', () => {
    const world = Object.assign(throughMosh(everyMs), { dropped: true }).down('w').pass(3000);
    Object.assign(world, { dropped: false }).pass(3000, still);
  });

  it('do not start again after a stop while the key stays down', () => {
    const world = throughMosh(everyMs).down('w').pass(2000);
    world.hand.end('refused');
    world.pass(3000, still);
  });

  it('stay in doubt for anything but a held motion', () => {
    const { judged } = throughMosh(everyMs, 100).down('r', 33).pass(2000);
    expect(new Set(judged.map(({ doubt }) => doubt))).toEqual(new Set(['bunch']));
  });
});

describe('a press that came in a bunch', () => {
  const pressed = () => new World().send({ type: 'relayed' }).pass(10).send('wwww');

  it('starts motion with the next bunch, and not before', () => {
    expect(pressed().pass(250, still).send('wwww').pass(20).motion).not.toBeNull();
  });

  it.each([
    ['nothing follows', (world) => world],
    ['more follows at once', (world) => world.pass(60).send('wwww')],
    ['a long backlog follows', (world) => world.pass(250).send('w'.repeat(40))],
    ['the next bunch is late', (world) => world.pass(500).send('wwww')],
    ['the next bunch has another key', (world) => world.pass(250).send('wwsw')],
    ['focus is lost meanwhile', (world) => world.pass(100).send('\x1b[O').pass(150).send('wwww')],
    ['all is stopped meanwhile', (world) => (world.pass(250).hand.end('mode-changed'), world.send('wwww'))],
  ])('starts nothing if %s', (_, then) => {
    then(pressed()).pass(1500, still);
  });
});
