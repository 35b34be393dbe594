import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { UsageError } from '../../src/base/errors.js';
import { obstacleTable } from '../../src/config/obstacles.js';
import { pass, useFakeClock } from '../support/in-memory.js';
import { FIXTURES, rewritten, saved } from '../support/recordings.js';
import { findingsIn, recordedRun } from '../support/reported.js';

const AHEAD = { forward: 1, turn: 0 };
const near = (value, by) => ({
  asymmetricMatch: (actual) => Math.abs(actual - value) <= by,
  toAsymmetricMatcher: () => `${value} ± ${by}`,
  $$typeof: Symbol.for('jest.asymmetricMatcher'),
});

describe('a simulated run', () => {
  useFakeClock();

  it('gives the distance forwards and back, the top speed, and who drove for how long', async () => {
    const { ann, lane, hold, findings } = await recordedRun(['kmc']);
    await hold(ann, 'kmc', AHEAD, 4000);
    await ann.ask({ type: 'release' });
    await pass(3000);
    await ann.ask({ type: 'allow', program: lane.client.welcome.client });
    await hold(lane, 'kmc', { mps: -0.5, radps: 0 }, 6000);
    await hold(lane, 'kmc', { mps: 0, radps: 0 }, 3000);
    const { report, charts } = await findings();
    expect(report).toMatchObject({ version: 1, robot: 'car1', problems: [], stops: [] });
    expect(report.devices).toMatchObject([
      { id: 'kmc', distanceM: near(7, 0.2), topSpeedMps: 1, measured: true, toScale: true, estimates: [] },
    ]);
    expect(report.drivers).toEqual([
      { name: 'lane', program: true, armedS: near(9, 0.2), drivingS: near(6.5, 0.6) },
      { name: 'ann', program: false, armedS: near(7, 0.2), drivingS: near(4.5, 0.6) },
    ]);
    expect(charts[0].track.at(-1)).toEqual({ xM: near(1, 0.2), yM: 0 });
  });

  it.each([false, true])(
    'compares speed with command in one direction (inverted: %s)',
    async (invert_speed) => {
      const { ann, hold, report } = await recordedRun(['kmc'], { settings: { kmc: { invert_speed } } });
      await hold(ann, 'kmc', AHEAD, 10_000);
      const [{ following }] = (await report()).devices;
      expect(following.errorPercent).toBeGreaterThan(0);
      expect(following.errorPercent).toBeLessThan(8);
    },
  );

  it('says that the distance of a vehicle which reports no speed is an estimate, with no scale', async () => {
    const { ann, hold, report } = await recordedRun(['suspension']);
    await hold(ann, 'suspension', AHEAD, 4000);
    expect((await report()).devices[0]).toMatchObject({
      distanceM: near(2, 0.1),
      measured: false,
      toScale: false,
      following: null,
      batteryV: null,
      estimates: ['distanceM', 'topSpeedMps'],
    });
  });

  it('gives the time that each device took to get an e-stop', async () => {
    const { ann, rigs, report } = await recordedRun(['suspension', 'multivator']);
    rigs.multivator.wire.delayMs = 30;
    await pass(1000);
    await ann.ask({ type: 'estop', cause: 'Space pressed' });
    await pass(300);
    const deliveries = (slackMs) => [
      { device: 'suspension', outcome: 'sent', tookMs: near(1, slackMs) },
      { device: 'multivator', outcome: 'acknowledged', tookMs: near(30, slackMs) },
    ];
    expect((await report()).stops).toMatchObject([
      { kind: 'estop', by: 'ann', deliveries: deliveries(1), deliveryMs: 30, deliveryIsEstimate: false },
    ]);
    const asReleased = await report({ omit: /\/stop$/ });
    expect(asReleased.stops).toMatchObject([{ deliveries: deliveries(100), deliveryIsEstimate: true }]);
  });

  it('tells a stop that never arrived from one that arrived late, and counts the loss of the link', async () => {
    const { ann, hold, rigs, report } = await recordedRun(['kmc']);
    await hold(ann, 'kmc', AHEAD, 1000);
    rigs.kmc.wire.unplug();
    await pass(3000);
    const lost = { kind: 'forced', reason: 'device-lost', device: 'kmc', by: null };
    expect((await report()).stops).toMatchObject([
      { ...lost, deliveries: [{ outcome: 'undelivered', tookMs: null }], deliveryMs: null },
    ]);
    rigs.kmc.wire.plugged = true;
    await pass(3000);
    const { stops, devices } = await report();
    expect(stops).toMatchObject([{ ...lost, deliveryMs: near(3500, 500) }]);
    expect(devices[0].link).toMatchObject({
      losses: 1,
      longestLossS: near(3.5, 0.5),
      livePercent: near(52, 8),
    });
  });

  it('does not blame a forced stop for what another device was already owed', async () => {
    const { ann, hold, rigs, report } = await recordedRun(['kmc', 'suspension']);
    await ann.ask({ type: 'select', device: 'kmc' });
    await hold(ann, 'kmc', AHEAD, 500);
    rigs.kmc.wire.unplug();
    await pass(3000);
    await ann.ask({ type: 'select', device: 'suspension' });
    await ann.ask({ type: 'arm' });
    await hold(ann, 'suspension', AHEAD, 500);
    await pass(1000);
    expect((await report()).stops).toMatchObject([
      { reason: 'device-lost', deliveries: [{ device: 'kmc', outcome: 'undelivered' }] },
      { reason: 'lapsed', deliveries: [{ device: 'suspension', outcome: 'sent' }] },
    ]);
  });

  it('does not call an e-stop delivered to a car that drove on', async () => {
    const { controller, ann, hold, report } = await recordedRun(['kmc']);
    await hold(ann, 'kmc', AHEAD, 1000);
    const { stops } = controller.session('kmc').adapter;
    stops.seenMoving = (stoppedAtMs) => performance.now() - stoppedAtMs > 2000;
    await ann.ask({ type: 'estop', cause: 'Space pressed' });
    await pass(6000);
    expect(controller.session('kmc').undelivered).toBe(true);
    for (const omit of [undefined, /\/stop$/])
      expect((await report({ omit })).stops).toMatchObject([
        { deliveries: [{ outcome: 'undelivered', tookMs: null }], deliveryMs: null },
      ]);
  });

  it('counts an e-stop as delivered only once a car that drove on has stopped', async () => {
    const { controller, ann, report } = await recordedRun(['kmc']);
    await ann.ask({ type: 'estop', cause: 'Space pressed' });
    await pass(1000);
    await ann.ask({ type: 'clear' });
    await pass(1000);
    await ann.ask({ type: 'estop', cause: 'Space pressed' });
    const { stops } = controller.session('kmc').adapter;
    for (const moving of [false, true, false]) {
      stops.seenMoving = () => moving;
      await pass(2000);
    }
    // A stop is tried again every 250 ms.
    expect((await report()).stops).toMatchObject([
      { deliveryMs: near(15, 10) },
      { deliveryMs: near(4150, 150) },
    ]);
  });

  it('does not call an e-stop delivered that has been failing since before the run', async () => {
    const { ann, rigs, report } = await recordedRun(['kmc', 'suspension']);
    rigs.kmc.wire.unplug();
    for (const cause of ['Space pressed', 'the bumper']) {
      await ann.ask({ type: 'estop', cause });
      await pass(3000);
    }
    const deliveries = [{ device: 'kmc', outcome: 'undelivered' }, { device: 'suspension' }];
    expect((await report({ keep: (atMs) => atMs > 2000 })).stops).toMatchObject([
      { deliveries, deliveryMs: null },
    ]);
  });

  it('does not call an e-stop delivered if the run ends while an earlier stop is on its way', async () => {
    const { controller, ann, hold, report } = await recordedRun(['kmc', 'suspension']);
    await ann.ask({ type: 'select', device: 'kmc' });
    await hold(ann, 'kmc', AHEAD, 500);
    controller.session('kmc').adapter.stops.send = () => new Promise(() => {});
    ann.client.send({ type: 'disarm', cause: 'the disarm key' });
    await pass(200);
    ann.client.send({ type: 'estop', cause: 'Space pressed' });
    await pass(200);
    expect((await report()).stops).toMatchObject([
      { kind: 'forced', deliveryMs: null },
      { deliveries: [{ device: 'kmc', outcome: 'unknown' }, { device: 'suspension' }], deliveryMs: null },
    ]);
  });

  it("lists a program's silence with its delivery, and neither a key let go nor quitting", async () => {
    const { controller, ann, lane, hold, report } = await recordedRun(['kmc']);
    await hold(ann, 'kmc', AHEAD, 500);
    await ann.ask({ type: 'release', stop: { type: 'let-go', key: 'w' } });
    await ann.ask({ type: 'allow', program: lane.client.welcome.client });
    await hold(lane, 'kmc', AHEAD, 500);
    await pass(1000);
    void controller.close('the operator quit');
    await pass(500);
    expect((await report()).stops).toMatchObject([
      {
        kind: 'forced',
        reason: 'program-silent',
        by: 'lane',
        deliveries: [{ device: 'kmc', outcome: 'sent' }],
      },
    ]);
  });

  it('follows a halt to its arrival though the key is pressed again at once', async () => {
    const { ann, hold, report } = await recordedRun(['kmc']);
    await hold(ann, 'kmc', AHEAD, 500);
    await ann.ask({ type: 'release', stop: { type: 'other-key', key: 'w' } });
    await hold(ann, 'kmc', AHEAD, 500);
    // The next speed poll is up to 20 ms away, its reply takes 1 ms, and that is looked for every 5 ms.
    expect((await report()).stops).toMatchObject([{ reason: 'other-key', deliveryMs: near(15, 10) }]);
  });

  it('sums the time for which obstacles held what was asked, and not the time parked', async () => {
    const obstacles = { kmc: obstacleTable.parse({ front_m: 0.3, back_m: 0.1, width_m: 0.3 }) };
    const { ann, hold, report } = await recordedRun(['kmc'], { obstacles });
    await pass(2000);
    await hold(ann, 'kmc', AHEAD, 3000);
    await ann.ask({ type: 'release' });
    await pass(2000);
    expect((await report()).devices[0]).toMatchObject({
      distanceM: 0,
      obstacles: { limitedS: near(3, 0.2), heldS: near(3, 0.2), overriddenS: 0 },
    });
  });

  it('gives the battery from start to end, each alarm once with its length, and the markers', async () => {
    const { ann, rigs, report } = await recordedRun(['kmc']);
    await ann.ask({ type: 'marker' });
    for (let round = 0; round < 2; round++) {
      rigs.kmc.sim.faults.add('low-battery');
      await pass(4000);
      rigs.kmc.sim.faults.clear();
      await pass(3000);
    }
    const { alarms, markers, devices } = await report();
    expect(markers).toEqual([{ atS: near(0.2, 0.2), by: 'ann' }]);
    expect(alarms).toMatchObject([{ device: 'kmc', times: 2, lastedS: near(8, 1) }]);
    const { start, end, lowest } = devices[0].batteryV;
    expect([start > 11, end > 11, lowest < 10.5]).toEqual([true, true, true]);
  });

  it('leaves a gap out of the figures, and says so', async () => {
    const { ann, hold, report } = await recordedRun(['suspension']);
    await hold(ann, 'suspension', AHEAD, 10_000);
    const { devices, problems } = await report({ keep: (atMs) => atMs < 3000 || atMs > 9000 });
    expect(problems).toEqual([expect.stringMatching(/^empty for 6\.\d s, which the figures leave out$/)]);
    expect(devices[0].distanceM).toEqual(near(2, 0.15));
  });
});

describe('a released recording', () => {
  const FILES = [...Object.values(FIXTURES), 'test/fixtures/recording-v2-named-devices.mcap'];

  it.each(FILES)('%s gives the same report as ever', async (file) => {
    expect((await findingsIn(file)).report).toMatchSnapshot();
  });

  it('gives the same figures once another tool has rewritten it', async () => {
    const copy = await findingsIn(saved(await rewritten(readFileSync(FIXTURES[2]))));
    const { devices, stops } = (await findingsIn(FIXTURES[2])).report;
    expect(copy.report).toMatchObject({ devices, stops });
  });

  it.each(FILES)('%s is reported as far as it goes, wherever it is cut', async (file) => {
    const bytes = readFileSync(file);
    const whole = (await findingsIn(file)).report;
    const property = fc.asyncProperty(fc.integer({ min: 1, max: bytes.length - 1 }), async (length) => {
      const found = await findingsIn(saved(bytes.subarray(0, length))).catch((error) => error);
      if (found instanceof UsageError) return;
      // A cut in the index at its end loses nothing.
      if (found.report.problems.length === 0) expect({ ...found.report, file }).toEqual(whole);
      else expect(found.report.problems.join()).toContain('cut short');
      expect(found.report.lengthS).toBeLessThanOrEqual(whole.lengthS);
      expect(JSON.stringify(found.report, (_, value) => (Number.isNaN(value) ? 'NaN' : value))).not.toContain(
        'NaN',
      );
    });
    await fc.assert(property, { numRuns: 8 });
  });
});
