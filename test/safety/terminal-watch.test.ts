import { expect, it } from 'vitest';
import { TerminalWatch } from '../../src/safety/terminal-watch.js';

function answering() {
  const watch = new TerminalWatch();
  watch.pingDue(0);
  watch.answered(20);
  return watch;
}

it('pings several times in 250 ms, one at a time, and measures the round trip', () => {
  const watch = answering();
  expect([watch.roundTripMs, watch.awaitsAnswer]).toEqual([20, false]);
  expect([40, 50, 100, 500].map((atMs) => watch.pingDue(atMs))).toEqual([false, true, false, false]);
  expect(watch.awaitsAnswer).toBe(true);
});

it('finds a terminal silent after 250 ms and gone after 1 s', () => {
  const watch = answering();
  expect([269, 270, 1019, 1020].map((atMs) => watch.status(atMs))).toEqual([
    'live',
    'silent',
    'silent',
    'gone',
  ]);
  expect([watch.silentAtMs(100), watch.silentAtMs(300)]).toEqual([270, Infinity]);
});

it('does not judge a terminal that has never answered, even after a stray report', () => {
  const watch = new TerminalWatch();
  watch.answered(0);
  watch.pingDue(200);
  expect([watch.status(60_000), watch.silentAtMs(0)]).toEqual(['live', Infinity]);
});

it('trusts keys again only after a ping sent since the stall is answered in time', () => {
  const watch = answering();
  watch.pingDue(50);
  watch.pingDue(1050);
  // The first answer comes 10 ms after the second ping, but it may belong to the first.
  watch.answered(1060);
  watch.answered(1070);
  expect([watch.status(1070), watch.pingDue(1169), watch.pingDue(1170)]).toEqual(['gone', false, true]);
  watch.answered(1190);
  expect(watch.status(1190)).toBe('live');
});

it('starts to judge a terminal whose first answer is late', () => {
  const watch = new TerminalWatch();
  watch.pingDue(0);
  watch.answered(400);
  expect(watch.status(400)).toBe('silent');
});
