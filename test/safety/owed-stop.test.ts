import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { NOTHING_OWED, owedStop, track } from '../../src/safety/owed-stop.js';

const started = (...parts) => ({ type: 'started', parts });
const asked = (kind) => ({ type: 'asked', kind });
const result = (attempt, delivery = 'sent', atMs = 10) => ({ type: 'result', attempt, delivery, atMs });
const [retried, cleared, seenMoving] = ['retried', 'cleared', 'seen-moving'].map((type) => ({ type }));
const after = (...events) => events.reduce(track, NOTHING_OWED);

describe('the stop tracker', () => {
  it.each([
    ['motion', [started('a'), started('a', 'b'), started('b')], ['a', 'b'], null],
    ['a stop on its way', [started('a'), asked('safe')], ['a'], 'safe'],
    ['a stop that arrived', [started('a'), asked('safe'), result(1, 'acknowledged')], [], null],
    ['a stop that failed', [started('a'), asked('safe'), result(1, 'undelivered')], ['a'], 'safe'],
    [
      'a retry that arrived',
      [started('a'), asked('safe'), result(1, 'undelivered'), retried, result(2)],
      [],
      null,
    ],
    ['motion behind a stop', [started('a'), asked('safe'), started('b'), result(1)], ['a', 'b'], null],
    ['the result of an older try', [started('a'), asked('safe'), asked('safe'), result(1)], ['a'], 'safe'],
    ['a make-safe behind an e-stop', [asked('estop'), asked('safe')], [], 'estop'],
    ['a make-safe after an e-stop arrived', [asked('estop'), result(1), asked('safe')], [], 'safe'],
    ['clearing before the e-stop arrived', [asked('estop'), cleared], [], 'estop'],
    ['motion under an e-stop', [asked('estop'), result(1), seenMoving], [], 'estop'],
    ['motion after clearing', [asked('estop'), result(1), cleared, seenMoving], [], null],
    ['news of no stop', [retried, result(0)], [], null],
  ])('after %s', (_, events, going, owed) => {
    expect([after(...events).going, owedStop(after(...events))]).toEqual([going, owed]);
  });

  it('shows a failed stop as undelivered while it is tried again', () => {
    expect(after(asked('safe'), result(1, 'undelivered'), retried).stop.delivery).toBe('undelivered');
  });

  it('keeps inherited parts until a stop has covered them', () => {
    const events = [{ type: 'inherited', parts: ['a'] }, asked('safe'), result(1, 'undelivered'), retried];
    expect(after(...events)).toMatchObject({ going: ['a'], inherited: ['a'] });
    expect(after(...events, result(2))).toMatchObject({ going: [], inherited: [] });
  });

  it('remembers when an e-stop first arrived, and that it was defied', () => {
    const state = after(asked('estop'), result(1), seenMoving, retried, result(2, 'sent', 99));
    expect(state.estop).toEqual({ arrivedAtMs: 10, defied: true });
  });

  it('strikes a part out only when a stop that was tried after its start has arrived', () => {
    const event = fc.oneof(
      fc.constantFrom(
        started('a'),
        started('b'),
        asked('safe'),
        asked('estop'),
        retried,
        cleared,
        seenMoving,
      ),
      fc.tuple(fc.nat(6), fc.constantFrom('sent', 'undelivered')).map((values) => result(...values)),
    );
    fc.assert(
      fc.property(fc.array(event, { size: 'medium' }), (events) => {
        let state = NOTHING_OWED;
        /** For each part, how many tries came before its latest start. */
        const triesBefore = new Map();
        for (const next of events) {
          for (const part of next.parts ?? []) triesBefore.set(part, state.attempt);
          if (next.delivery === 'sent' && next.attempt <= state.attempt)
            for (const [part, tries] of triesBefore) if (next.attempt > tries) triesBefore.delete(part);
          state = track(state, next);
          expect(state.going).toEqual(expect.arrayContaining([...triesBefore.keys()]));
        }
      }),
    );
  });
});
