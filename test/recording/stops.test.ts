import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { obstacleTable } from '../../src/config/obstacles.js';
import { channelsFor } from '../../src/recording/format/channels.js';
import { Recording } from '../../src/recording/reader.js';
import { stopsOf } from '../../src/recording/stops.js';
import { appendGuardianStop } from '../../src/recording/write/append-stop.js';
import { Encoder } from '../../src/recording/write/encoder.js';
import { tap } from '../../src/recording/write/tap.js';
import { Transcriber } from '../../src/recording/write/transcriber.js';
import { pass, useFakeClock } from '../support/in-memory.js';
import { FIXTURES, saved } from '../support/recordings.js';
import { served } from '../support/served.js';

const DRIVE = { type: 'intent', device: 'kmc', motion: { forward: 1, turn: 0 }, press: '1' };

function stopsIn(path) {
  const recording = new Recording(path);
  const stops = stopsOf(recording);
  recording.close();
  return stops;
}

/** The console "ann" is armed, "bob" observes, and the program "lane" is attached. */
async function recorded(plan) {
  const { controller, join, rigs } = await served(['kmc'], { timeout_ms: 250 }, plan);
  const happenings = [];
  tap(controller, { add: (happening) => happenings.push(happening) });
  const [ann, bob, lane] = [await join(false, 'ann'), await join(false, 'bob'), await join(true)];
  lane.client.send({ type: 'enrol', name: 'lane' });
  await ann.ask({ type: 'take', force: false });
  await ann.ask({ type: 'arm' });
  const alive = setInterval(() => ann.client.send({ type: 'alive', atMs: ann.client.stamp() }), 40);
  const keepDriving = ({ client }) => setInterval(() => client.send({ ...DRIVE, atMs: client.stamp() }), 40);
  async function drive(who) {
    if (who === lane) await ann.ask({ type: 'allow', program: lane.client.welcome.client });
    const timer = keepDriving(who);
    await pass(300);
    return () => clearInterval(timer);
  }

  /** With `old`, the file is as those from before `/stops`. */
  function stops(old = false) {
    const all = [
      ...channelsFor(
        controller.sessions.map(({ device }) => device),
        ['kmc'],
      ),
    ];
    const channels = all.filter(({ topic }) => !old || topic !== '/stops');
    const encoder = new Encoder(channels, { run: 'a', part: 1, runStartMs: 0, settingsJson: '{}' });
    const transcriber = new Transcriber(all, controller.sessions);
    const add = (topic, json, timeMs) => {
      if (old && topic === '/estops') json = JSON.stringify({ cause: JSON.parse(json).cause });
      if (!old || topic !== '/stops') encoder.add(topic, json, timeMs);
    };
    transcriber.direct({ add }, 1e12);
    for (const happening of happenings) transcriber.take(happening);
    return stopsIn(saved(Buffer.concat([encoder.takeChunk(), encoder.end()])));
  }
  return { controller, rigs, ann, bob, lane, drive, stops, silence: () => clearInterval(alive) };
}

const disarm = (cause, why) => ({ type: 'disarm', cause, why });
const release = (type) => ({ type: 'release', stop: { type, key: 'w' } });
const asks = (who, request) => (world) => world[who].ask(request);
const dispatches = (event) => (world) => world.controller.dispatch(event);
const LOST = {
  type: 'linkLost',
  device: 'kmc',
  cause: { type: 'device-lost', device: 'kmc', reason: 'gone' },
};
const told = (text) => ({ type: 'disarm', cause: { type: 'told', text } });

describe('a stop that the controller makes', () => {
  useFakeClock();

  it.each([
    ['lane', 'falls silent', (_, cease) => cease(), ['program-silent lane']],
    ['lane', 'ends', ({ lane }) => lane.client.close(), ['program-gone lane']],
    ['lane', 'e-stops', asks('lane', { type: 'estop', cause: 'lost' }), ['estop lane']],
    ['lane', 'is not watched', ({ silence }) => silence(), ['unwatched ann', 'console-silent ann']],
    ['lane', 'loses focus', asks('ann', { type: 'revoke', why: 'unfocused' }), ['program-unfocused ann']],
    ['lane', 'meets an observer', asks('bob', { type: 'release', all: true }), ['observer bob']],
    ['lane', 'is taken over', asks('ann', { type: 'revoke', why: 'taken-back' }), []],
    ['ann', 'freezes', ({ silence }, cease) => (silence(), cease()), ['lapsed ann', 'console-silent ann']],
    ['ann', 'is killed', ({ ann }) => ann.client.close(), ['console-gone ann']],
    ['ann', 'hangs up', asks('ann', disarm('the terminal hung up')), ['console-gone ann']],
    ['ann', 'is cut off', asks('ann', disarm('', 'terminal-silent')), ['terminal-silent ann']],
    ['ann', 'is blind', asks('ann', disarm('no fresh camera picture, and one is required')), ['camera ann']],
    ['ann', 'is unguarded', dispatches(told('the guardian cannot stop KMC')), ['guardian -']],
    ['ann', 'loses the link', dispatches(LOST), ['device-lost -']],
    ['ann', 'loses a link that latches', dispatches({ ...LOST, estop: true }), ['device-lost -']],
    ['ann', 'loses focus', asks('ann', release('unfocused')), ['unfocused ann']],
    ['ann', 'loses control', asks('bob', { type: 'take', force: true }), ['took-control bob']],
    ['ann', 'is disarmed', asks('bob', disarm('', 'operator')), ['observer bob']],
    ['ann', 'is stopped', asks('bob', { type: 'release', all: true }), ['observer bob']],
    ['ann', 'e-stops', asks('ann', { type: 'estop', cause: 'Space pressed' }), ['estop ann']],
    ['ann', 'lets go', asks('ann', release('let-go')), []],
    ['ann', 'disarms', asks('ann', disarm('', 'operator')), []],
    [
      'ann',
      'quits',
      ({ ann }) => ann.ask(release('suspended')).then(() => ann.ask(disarm('the console quit'))),
      [],
    ],
    ['ann', 'ends the controller', dispatches(told('the controller got SIGTERM')), []],
  ])('when %s drives and %s', async (driver, _, happen, expected) => {
    const world = await recorded();
    await happen(world, await world.drive(world[driver]));
    await pass(1500);
    const brief = (stops) => stops.map(({ reason, actor = '-' }) => `${reason} ${actor}`);
    expect(brief(world.stops())).toEqual(expected);
    expect(brief(world.stops(true))).toEqual(expected);
  });

  it('has its time, cause and device', async () => {
    const { drive, lane, stops } = await recorded();
    (await drive(lane))();
    const ceasedMs = 1e12 + performance.now();
    await pass(500);
    for (const [stop] of [stops(), stops(true)]) {
      expect(stop).toMatchObject({ kind: 'forced', cause: 'lane: it fell silent', device: 'kmc' });
      expect(Math.abs(stop.timeMs - ceasedMs - 250)).toBeLessThan(50);
    }
  });

  it('is listed once while the obstacle limit holds a vehicle', async () => {
    const kmc = obstacleTable.parse({ front_m: 0.3, back_m: 0.1, width_m: 0.3 });
    const { drive, ann, stops } = await recorded({ obstacles: { kmc } });
    await drive(ann);
    await pass(3000);
    for (const listed of [stops(), stops(true)])
      expect(listed).toMatchObject([{ reason: 'obstacle', cause: 'no scan has come', device: 'kmc' }]);
  });
});

it("adds a guardian's stop to a file that was left open, and to no other", () => {
  const header = { run: 'a', part: 1, runStartMs: 0, settingsJson: '{}' };
  const encoder = new Encoder([...channelsFor([])], header);
  encoder.add('/markers', '{"by":"ann"}', 5000);
  const open = encoder.takeChunk();
  const cutOld = readFileSync(FIXTURES[2]).subarray(0, 30_000);
  const [cut, ...others] = [open, Buffer.concat([open, encoder.end()]), cutOld].map((bytes) => saved(bytes));
  const before = others.map((path) => readFileSync(path));
  // The clock has been set back.
  for (const path of [cut, ...others]) appendGuardianStop(path, { wallMs: 4000, froze: true, steps: [] });
  expect(stopsIn(cut)).toMatchObject([
    { timeMs: 5000, reason: 'guardian', cause: expect.stringContaining('froze') },
  ]);
  expect(others.map((path) => readFileSync(path))).toEqual(before);
});

it("keeps a guardian's stop out of a file that ends within a record, which would then be damaged", () => {
  const encoder = new Encoder([...channelsFor([])], { run: 'a', part: 1, runStartMs: 0, settingsJson: '{}' });
  const [first, second] = [5000, 6000].map((atMs) => {
    encoder.add('/markers', '{"by":"ann"}', atMs);
    return encoder.takeChunk();
  });
  // In a record's head, in a chunk, and in its index.
  for (const length of [4, 80, second.length - 4]) {
    const bytes = Buffer.concat([first, second.subarray(0, length)]);
    const path = saved(bytes);
    appendGuardianStop(path, { wallMs: 7000, froze: false, steps: [] });
    expect(readFileSync(path).equals(bytes)).toBe(true);
  }
});

it('reads the stops of released recordings', () => {
  const brief = ({ kind, reason, cause, actor, device }) => [kind, reason, cause, actor, device].join('|');
  expect([1, 2].map((version) => stopsIn(FIXTURES[version]).map(brief))).toMatchInlineSnapshot(`
    [
      [
        "estop|estop|Space pressed|operator@rover (100)|",
      ],
      [
        "estop|estop|Space pressed|operator@rover (25985)|",
      ],
    ]
  `);
});
