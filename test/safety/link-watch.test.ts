import { describe, expect, it } from 'vitest';
import { LinkWatch } from '../../src/safety/link-watch.js';

/** A far end whose answers keep their order, and wait in `held` until the test lets them through. */
function link(farEnd, answersTag = () => true) {
  const watch = new LinkWatch(farEnd);
  const state = {
    watch,
    nowMs: 0,
    held: [],
    /** `each` runs after every ping that could have been sent. */
    pass(ms, each = () => {}) {
      for (const endMs = state.nowMs + ms; state.nowMs < endMs; state.nowMs += 10) {
        const tag = watch.ping(state.nowMs, 40, farEnd === 'controller' ? state.nowMs : undefined);
        if (tag !== undefined && answersTag(tag)) state.held.push({ tag, sentAtMs: state.nowMs });
        each();
      }
    },
    /** Lets answers through, and checks that none makes the link live unless its own ping is recent. */
    deliver(count = Infinity) {
      for (const { tag, sentAtMs } of state.held.splice(0, count)) {
        watch.answered(state.nowMs, tag);
        if (state.status === 'live' && watch.roundTripMs < 1000)
          expect(state.nowMs - sentAtMs).toBeLessThan(1000);
      }
    },
    flow: (ms) => state.pass(ms, () => state.deliver()),
    get status() {
      return watch.status(state.nowMs);
    },
  };
  return state;
}

describe.each(['terminal', 'controller'])('pings to a %s', (farEnd) => {
  it('take no old answer for a new one after two stalls in a row, however long the second', () => {
    for (let secondMs = 100; secondMs <= 4000; secondMs += 10) {
      const far = link(farEnd);
      far.flow(500);
      far.pass(3000);
      far.deliver(2);
      far.pass(secondMs);
      far.deliver(1);
      expect(far.status).toBe('gone');
      far.flow(100);
      expect(far.status).toBe('live');
    }
  });

  it.each([
    ['held up', () => {}],
    ['lost', (far) => far.held.splice(0)],
  ])('that were %s for an hour are made up for within two seconds', (_, mishap) => {
    const far = link(farEnd);
    far.flow(500);
    far.pass(3_600_000);
    mishap(far);
    far.flow(2000);
    expect([far.status, far.watch.roundTripMs]).toEqual(['live', 0]);
  });

  it('never make the link live with an old answer, in any mix of stalls and losses', () => {
    let seed = 7;
    const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
    for (let round = 0; round < 200; round++) {
      const far = link(farEnd);
      far.flow(500);
      for (let turn = 0; turn < 20; turn++) {
        far.pass(random(2500));
        if (random(4) === 0) far.held.splice(random(far.held.length + 1), random(30));
        far.deliver(random(30));
      }
    }
  });
});

it.each([0, 1])('measures a terminal that answers only the pings with tag %i, after a stall too', (only) => {
  const far = link('terminal', (tag) => tag === only);
  far.flow(1500);
  far.pass(3000);
  far.flow(300);
  far.pass(3000, () => (far.deliver(), expect(far.status).toBe('live')));
  expect(far.watch.answers).toBe(true);
});

it('counts no answer as overdue until the far end has answered once', () => {
  const far = link('terminal');
  far.pass(200);
  expect(far.watch.overdueMs(far.nowMs)).toBe(0);

  const measured = link('terminal');
  measured.flow(520);
  measured.pass(200);
  expect(measured.watch.overdueMs(measured.nowMs)).toBe(measured.nowMs - measured.held[0].sentAtMs);
});
