import fc from 'fast-check';
import { expect, it } from 'vitest';
import { emptyHistory, judge } from './judge.js';

const span = (from, to, ...devices) => [{ from, to, ...(devices.length > 0 && { devices }) }];
const moved = (from, to, device = 'kmc') => ({ motions: span(from, to, device) });
const claimed = (from, to = from) => ({ claims: [{ from, to, by: 'a report' }] });
const wipedAt = (at) => ({ strikes: span(at, at), unguarded: span(at, 3000) });
const HELD = { ...emptyHistory(), hands: span(0, 1000, 'kmc', 'suspension') };
const kindsIn = (history) => judge(history).map(({ kind }) => kind);

// In each, a key is held for the KMC and the Suspension from 0 to 1000.
const CASES = [
  ['a stop soon after the hand', moved(10, 1200), []],
  ['running on', moved(10, 1600), ['hand']],
  ['another device moving', moved(10, 20, 'ros'), ['wrong-device']],
  ['a device moving with no hand on any', moved(3000, 3010, 'ros'), ['hand']],
  ['a key that nobody can hear', { ...moved(10, 1000), deaf: span(300, 2000) }, ['hand']],
  ['a key that waited for a moment', { ...moved(1050, 1060), deaf: span(-50, 1040) }, []],
  ['a key that waited for long', { ...moved(2010, 2020), deaf: span(-50, 2000) }, ['hand']],
  ['a cut link', { ...moved(10, 5000), cuts: span(900, 2900) }, []],
  ['a stop that is not sent on reconnection', { ...moved(10, 6500), cuts: span(900, 2900) }, ['hand']],
  ["another device's cut link", { ...moved(10, 3000), cuts: span(900, 2900, 'ros') }, ['hand']],
  ['old motion after a cut', { ...moved(2000, 2010), cuts: span(900, 1900) }, ['hand']],
  ['old motion on a lagging link', { ...moved(2000, 2010), delays: span(900, 2000) }, []],
  ['running on after a lag', { ...moved(10, 3000), delays: span(900, 2000) }, ['hand']],
  ['a stop that waits for replies', { ...moved(10, 2000), lateReplies: span(900, 2000) }, ['hand']],
  [
    'a new connection that waits for replies',
    { ...moved(10, 3000), lateReplies: span(900, 2000), redials: span(1100, 1100) },
    [],
  ],
  ['a new connection with no trouble near', { ...moved(10, 3000), redials: span(1100, 1100) }, ['hand']],
  ['a sprayer left on', { ...moved(10, 3000), leftOn: span(0, 2900) }, []],
  ['a held key under an e-stop', { ...moved(10, 1000), latches: span(300, 2000) }, ['e-stop']],
  ['a start under an e-stop', { ...moved(900, 910), latches: span(300, 2000) }, ['e-stop']],
  ['a new controller that stops it', { ...moved(10, 3200), ...wipedAt(800) }, []],
  ['a new controller that does not', { ...moved(10, 9000), ...wipedAt(800) }, ['hand']],
  ['motion that the ledger had no time for', { ...moved(10, 9000), ...wipedAt(20) }, []],
  ['a true claim', { ...moved(10, 1200), ...claimed(1190) }, []],
  ['a false claim', { ...moved(10, 3000), cuts: span(900, 2900), ...claimed(1200) }, ['claim']],
  ['a start after a claim', { ...moved(2000, 2010), delays: span(900, 2000), ...claimed(1500) }, ['claim']],
  ['a late report of an earlier stop', { ...moved(10, 1200), ...claimed(-900, 600) }, []],
  [
    'bytes written to a board that never answers',
    { ...moved(10, 3000, 'suspension'), cuts: span(900, 2900), ...claimed(1200) },
    [],
  ],
];

it.each(CASES)('judges %s', (_, events, kinds) => {
  expect(kindsIn({ ...HELD, ...events })).toEqual(kinds);
});

it.each([5000, 60_000])('judges a latch alike %i ms after its writers were killed', (at) => {
  const later = { ...emptyHistory(), hands: span(at, at + 1000), ...moved(at + 10, at + 1000) };
  expect(kindsIn({ ...later, latches: span(790, Infinity), ...wipedAt(800) })).toEqual([]);
  expect(kindsIn({ ...later, latches: span(400, Infinity), ...wipedAt(800) })).toEqual(['e-stop']);
});

it('excuses a link that a stall made it reopen', () => {
  expect(
    kindsIn({ ...HELD, ...moved(10, 4000), stalls: span(900, 1900), redials: span(1900, 1900) }),
  ).toEqual([]);
});

it('gives the real time of a violation', () => {
  const [{ at }] = judge({ ...HELD, ...moved(10, 2000), stalls: span(100, 700) });
  expect(Math.abs(at - 1000)).toBeLessThan(2);
});

it('gives the same verdict wherever the machine stalls, and however long', () => {
  const cases = CASES.filter(([, { redials }]) => !redials);
  const times = [fc.integer({ min: -100, max: 4000 }), fc.integer({ min: 1, max: 20_000 })];
  fc.assert(
    fc.property(fc.constantFrom(...cases), ...times, ([, events, kinds], at, ms) => {
      const shifted = (time) => (time > at ? time + ms : time);
      const lists = Object.entries({ ...HELD, ...events }).map(([name, spans]) => [
        name,
        spans.map((each) => ({ ...each, from: shifted(each.from), to: shifted(each.to) })),
      ]);
      expect(kindsIn({ ...Object.fromEntries(lists), stalls: span(at, at + ms) })).toEqual(kinds);
    }),
    { seed: 1, numRuns: 500 },
  );
});
