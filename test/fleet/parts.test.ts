/** The fleet's small parts, each alone. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { afterEvent, isOwed, isUnanswered, NO_DEBT } from '../../src/fleet/estop-debt.js';
import { lapMotion } from '../../src/fleet/lapper.js';
import { isSecret, Logins } from '../../src/fleet/logins.js';
import { labelsOf, listed, twinsOf } from '../../src/fleet/names.js';
import { throttle } from '../../src/fleet/throttle.js';
import { spread } from '../../src/fleet/together.js';
import { advance, ORIGIN } from '../../src/devices/travel.js';
import { pass, useFakeClock } from '../support/in-memory.js';

useFakeClock();

it('owes an e-stop until that very one is answered, whatever else happens', () => {
  const event = fc.oneof(
    fc.constantFrom({ type: 'asked', cause: 'Space' }, { type: 'unlatched' }),
    fc.record({ type: fc.constantFrom('answered', 'rescued'), id: fc.nat(4) }),
  );
  fc.assert(
    fc.property(fc.array(event), (events) => {
      const id = events.filter(({ type }) => type === 'asked').length;
      const since = events.slice(events.findLastIndex(({ type }) => type === 'asked'));
      const came = (type) => id === 0 || since.some((each) => each.type === type && each.id === id);
      const debt = events.reduce(afterEvent, NO_DEBT);
      expect([isUnanswered(debt), isOwed(debt)]).toEqual([
        !came('answered'),
        !came('answered') && !came('rescued'),
      ]);
    }),
    { seed: 1 },
  );
});

it.each([
  ['estop armed disarmed -', undefined, [1, 2, 3]],
  ['estop disarmed -', undefined, undefined],
  ['estop disarmed -', 0, [1, 2]],
  ['estop stopping', 0, undefined],
  ['armed armed -', undefined, undefined],
])('spreads an e-stop among "%s", entered by %s, to %j', (modes, entered, expected) => {
  const robots = modes.split(' ').map((word) => ({
    mode: { '-': undefined, stopping: 'armed', estop: 'estop', armed: 'armed', disarmed: 'disarmed' }[word],
    stopping: word === 'stopping',
  }));
  expect(spread(robots, robots[entered])?.to.map((robot) => robots.indexOf(robot))).toEqual(expected);
});

describe('names', () => {
  it('gives every robot a label of its own', () => {
    const robot = fc.record({
      name: fc.constantFrom(undefined, 'a', 'b', 'a (b)'),
      place: fc.constantFrom('a', 'b'),
    });
    fc.assert(
      fc.property(fc.array(robot), (robots) => new Set(labelsOf(robots)).size === robots.length),
      { seed: 1 },
    );
  });

  it('does not take clones with one pid for one robot', () => {
    const row = (holder, inControl = false) => ({ pid: 412, holder, inControl });
    expect(twinsOf([row('me #1', true), row('me #2', true), row(undefined), row(undefined)])).toEqual(
      Array(4).fill(undefined),
    );
    expect(twinsOf([row('me #3'), undefined, row('me #3', true)])).toEqual([2, undefined, undefined]);
  });

  it('counts what it does not list', () => {
    expect(listed([...'abcdefg'])).toBe('a, b, c, d, e and 2 more');
  });
});

describe('logins', () => {
  const KEY = "Enter passphrase for key '/home/ada/.ssh/id': ";
  const { signal } = new AbortController();

  it('remembers a passphrase, until the same ssh asks for it again', async () => {
    const logins = new Logins(() => {});
    const [one, two] = [logins.asker('car1'), logins.asker('car2')];
    const first = one(KEY, signal);
    logins.answer(logins.waiting[0], 'wrong');
    expect([await first, await two(KEY, signal)]).toEqual(['wrong', 'wrong']);
    const second = one(KEY, signal);
    logins.answer(logins.waiting[0], 'right');
    expect([await second, await two(KEY, signal), logins.waiting]).toEqual(['right', 'right', []]);
  });

  it.each([`(pi@car1) ${KEY}`, '(pi@car1) Verification code: ', 'Are you sure (yes/no/[fingerprint])? '])(
    'asks anew for %j',
    (prompt) => {
      const logins = new Logins(() => {});
      for (const place of ['car1', 'car2']) void logins.asker(place)(prompt, signal);
      logins.answer(logins.waiting[0], 'answer');
      expect(logins.waiting).toMatchObject([{ place: 'car2' }]);
      expect(isSecret({ prompt })).toBe(!prompt.startsWith('Are'));
    },
  );

  it('drops a question that ssh has given up on', () => {
    const [logins, withdrawn] = [new Logins(() => {}), new AbortController()];
    void logins.asker('car1')(KEY, withdrawn.signal);
    withdrawn.abort();
    expect(logins.waiting).toEqual([]);
  });
});

describe('the throttle', () => {
  function through(...chunks) {
    const passed = [];
    const stream = throttle().on('data', (chunk) => passed.push(chunk));
    for (const chunk of chunks) stream.write(chunk);
    return () => Buffer.concat(passed);
  }

  it('changes no byte', async () => {
    const chunks = fc.array(fc.uint8Array({ min: 9, max: 11, minLength: 1, maxLength: 400, size: 'max' }), {
      maxLength: 4,
    });
    await fc.assert(
      fc.asyncProperty(chunks, async (sent) => {
        const passed = through(...sent);
        await pass(5000);
        expect(passed()).toEqual(Buffer.concat(sent));
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  it('passes the longest message at once, and a flood at 400 lines a second', async () => {
    const [long, flood] = [through(`${'x'.repeat(256 * 1024)}\n`), through('\n'.repeat(65_536))];
    await pass(0);
    expect(long().length).toBe(256 * 1024 + 1);
    await pass(1000);
    expect(flood().length).toBe(600);
  });
});

it('laps an oval that closes', () => {
  let [pose, distanceM] = [ORIGIN, 0];
  while (distanceM < 8 + 2 * Math.PI) {
    const motion = lapMotion(distanceM, 1);
    pose = advance(pose, motion, 10);
    distanceM += motion.mps / 100;
  }
  expect(Math.hypot(pose.xM, pose.yM)).toBeLessThan(0.1);
});
