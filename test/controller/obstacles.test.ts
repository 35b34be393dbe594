/** The obstacle limit in a controller: keys, scripts and programs, with scans from a pipe, the room and ROS. */
import { describe, expect, it, vi } from 'vitest';
import { ProgramRelay } from '../../src/client/program/relay.js';
import { obstacleTable } from '../../src/config/obstacles.js';
import { deviceNamed, DEVICES } from '../../src/devices/index.js';
import { pass, useFakeClock, wired } from '../support/in-memory.js';
import { keysOn } from '../support/keys.js';
import { sampleController } from '../support/samples.js';
import { served } from '../support/served.js';

useFakeClock();

const TABLE = obstacleTable.parse({ front_m: 0.3, back_m: 0.1, width_m: 0.3 });
const SCALE = { full_speed_mps: 1, track_m: 0.3 };

/** A wall square across the way, this far ahead of the scanner. */
function wall(aheadM, beams = 360) {
  const step = (2 * Math.PI) / beams;
  const ranges = Array.from({ length: beams }, (_, beam) => aheadM / Math.cos(beam * step - Math.PI));
  return {
    angle_min: -Math.PI,
    angle_increment: step,
    range_max: 8,
    ranges: ranges.map((m) => (m > 0 && m < 8 ? m : null)),
  };
}

async function robot(id = 'kmc', plan = { obstacles: { [id]: TABLE } }, programSettings = undefined) {
  const lab = await served([id], programSettings, plan);
  const operator = await lab.join(false, 'ann');
  await operator.ask({ type: 'take', force: false });
  const keys = keysOn(operator.client);
  await pass(1000);
  const press = async (text) => {
    for (const key of text) await (keys.type(key), pass(150));
  };
  const holding = async (key, ms, watch = () => {}) => {
    for (let leftMs = ms; leftMs > 0; leftMs -= 33) await (keys.type(key), pass(33)).then(watch);
  };
  async function pipe(name = 'lidar') {
    const { client, delayMs } = await lab.join(true);
    client.send({ type: 'enrol', name });
    const printed = [];
    const output = { writableLength: 0, write: (text) => printed.push(JSON.parse(text)) };
    const relay = new ProgramRelay(client, { output, ensureEstop: vi.fn(), complain: vi.fn() });
    await pass(200);
    const write = (line) => relay.push(Buffer.from(`${JSON.stringify({ device: id, ...line })}\n`));
    const ask = async (line) => (
      write({ id: 1, ...line }),
      await pass(20),
      printed.findLast(({ type }) => type === 'reply').text
    );
    const stream = (scan, everyMs = 100) => {
      const timer = setInterval(() => write({ scan: scan() }), everyMs);
      return () => clearInterval(timer);
    };
    return {
      client,
      delayMs,
      relay,
      write,
      ask,
      stream,
      status: () => printed.findLast(({ type }) => type === 'status'),
    };
  }
  await press('r');
  return {
    ...lab,
    operator,
    press,
    holding,
    pipe,
    sim: lab.rigs[id].sim,
    view: () => operator.client.snapshot.devices[0],
    log: () => lab.controller.entries.map(({ text }) => text).join('\n'),
  };
}

describe('in the room', () => {
  it('runs at full speed, slows smoothly, rests near the margin and backs away', async () => {
    const { holding, view, log, operator, sim } = await robot('kmc', { room: true });
    const speeds = [];
    await holding('w', 8000, () => speeds.push(view().telemetry.commandedMps));
    const slowing = speeds.slice(speeds.lastIndexOf(1));
    expect(speeds.filter((mps) => mps === 1).length).toBeGreaterThan(30);
    const steps = slowing.slice(1).map((mps, index) => mps - slowing[index]);
    expect([Math.max(...steps) < 0.02, Math.min(...steps) > -0.16, sim.moving]).toEqual([true, true, false]);
    expect(view().obstacles).toMatchObject({
      nearestM: expect.closeTo(0.15, 1),
      limit: { why: 'obstacle', share: 0 },
    });
    expect(log().match(/KMC: \w+: obstacle/g)).toEqual(['KMC: slowed: obstacle', 'KMC: stopped: obstacle']);
    expect(operator.client.scans.kmc.rangesM[0]).toBeCloseTo(0.36, 1);

    await holding('s', 1500);
    expect([view().telemetry.commandedMps, view().obstacles.limit]).toEqual([-1, undefined]);
  });

  it('starts with the vehicle that is in it, and takes no other scans', async () => {
    const { controller } = await sampleController(undefined, undefined, { room: true });
    const { driven, devices } = controller.snapshot();
    expect([driven, devices.filter(({ obstacles }) => obstacles).map(({ id }) => id)]).toEqual([
      'kmc',
      ['kmc'],
    ]);
    const { pipe } = await robot('kmc', { room: true });
    expect(await (await pipe()).ask({ scan: wall(1) })).toContain('simulated room');
  });
});

describe('with scans from a program', () => {
  it('moves nothing before the first, and stops when the last is 500 ms old', async () => {
    const { holding, view, sim, pipe, log } = await robot();
    await holding('w', 500, () => expect(sim.moving).toBe(false));
    expect(view().obstacles.limit.text).toBe('cannot move: no scan has come');
    const lidar = await pipe();
    const end = lidar.stream(() => wall(7));
    await holding('w', 1000);
    end();
    lidar.write({ scan: wall(7) });
    await holding('w', 450, () => expect(sim.moving).toBe(true));
    await holding('w', 60);
    expect(sim.moving).toBe(false);
    expect(log()).toContain('KMC: cannot move: the scan is old');
  });

  it("stops a program's long motion for a new obstacle or an old scan, with no further line from it", async () => {
    const { pipe, press, sim } = await robot('kmc', undefined, { timeout_ms: 1000 });
    const lane = await pipe('lane');
    await press('i');
    for (const [next, stopsAfterMs] of [
      [wall(0.4), 0],
      [undefined, 400],
    ]) {
      lane.write({ scan: wall(7) });
      lane.write({ mps: 0.5, radps: 0 });
      await pass(100);
      expect(sim.moving).toBe(true);
      if (next) lane.write({ scan: next });
      await pass(stopsAfterMs + 15);
      expect(sim.moving).toBe(false);
      lane.write({ mps: 0, radps: 0 });
      await pass(300);
    }
    expect(lane.status().devices[0].obstacles.limit).toMatchObject({ why: 'old-scan', share: 0 });
  });

  it('keeps the curvature of every form of motion, and refuses a direct wheel command', async () => {
    const { pipe, press, view, sim } = await robot();
    const lane = await pipe('lane');
    lane.stream(() => wall(0.7));
    await press('i');
    for (const line of [{ mps: 1, radps: 0.3 }, { forward: 1, turn: 0.2 }, { command: 'control 1 0.3' }]) {
      for (let count = 0; count < 5; count++) await (lane.write(line), pass(50));
      const { commandedMps, commandedCurvature } = view().telemetry;
      expect([commandedMps > 0.1 && commandedMps < 0.6, commandedCurvature]).toEqual([true, 0.3]);
      expect(lane.status().devices[0].obstacles.limit.text).toMatch(
        /^slowed: obstacle 0.\d\d m along the path$/,
      );
    }
    expect(await lane.ask({ command: 'erpm 0 5000' })).toContain('the obstacle limit cannot tell');
    await pass(300);
    expect(sim.moving).toBe(false);
  });

  it('does not steer a car into a wall while it rolls to rest', async () => {
    const { pipe, press, view } = await robot();
    const lane = await pipe('lane');
    lane.stream(() => ({ ...wall(0.35), angle_min: -Math.PI / 2 }));
    await press('i');
    const after = async (forMs, forward, turn) => {
      for (let ms = 0; ms < forMs; ms += 50) await (lane.write({ forward, turn }), pass(50));
      const { commandedMps, commandedCurvature } = view().telemetry;
      return [commandedMps, Math.sign(commandedCurvature)];
    };
    expect(await after(500, 1, 0)).toEqual([1, 0]);
    expect(await after(150, 0, -1), 'away from it').toEqual([0, -1]);
    await after(500, 1, 0);
    expect(await after(150, 0, 1), 'towards it').toEqual([0, 0]);
    expect(await after(1200, 0, 1), 'at rest').toEqual([0, 1]);
  });

  it.each([false, true])('nor lets a command steer it there (invert_steering: %s)', async (inverted) => {
    const { pipe, press, view, rigs } = await robot();
    rigs.kmc.entry.settings.invert_steering = inverted;
    const left = inverted ? -1 : 1;
    const lane = await pipe('lane');
    lane.stream(() => ({ ...wall(0.35), angle_min: -Math.PI / 2 }));
    await press('i');
    const after = async (forMs, command) => {
      for (let ms = 0; ms < forMs; ms += 50) await (lane.write({ command }), pass(50));
      const { commandedMps, commandedCurvature } = view().telemetry;
      return [commandedMps, commandedCurvature];
    };
    expect(await after(500, 'control 1 0')).toEqual([1, 0]);
    expect(await after(150, `control 0 ${-left}`), 'away from it').toEqual([0, -left]);
    await after(500, 'control 1 0');
    expect(await after(150, `control 0 ${left}`), 'towards it').toEqual([0, 0]);
    expect(await lane.ask({ command: 'servo 0 2000' })).toContain('until the vehicle stands still');
    expect(await after(1200, `control 0 ${left}`), 'at rest').toEqual([0, left]);
    expect(await lane.ask({ command: 'servo 0 2000' })).toBe('sent');
  });

  it.each([
    ['stops before a post is too close to see', 0.49, 0],
    ['stands still at one that is too close to measure', '-Infinity', 0],
    ['drives on while it is further', 2, 0.3],
  ])('with a long shortest range, %s', async (_, range, mps) => {
    const { pipe, press, view } = await robot('kmc', { obstacles: { kmc: { ...TABLE, front_m: 0 } } });
    const lane = await pipe('lane');
    await press('i');
    const scan = `{"angle_min":0,"angle_increment":0.1,"range_min":0.45,"range_max":8,"ranges":[${range}]}`;
    lane.relay.push(Buffer.from(`{"device":"kmc","scan":${scan}}\n`));
    lane.write({ mps: 0.3, radps: 0 });
    await pass(150);
    expect([view().obstacles.fault, view().telemetry.commandedMps]).toEqual([null, mps]);
  });

  it('counts a scan as old if it was queued on the socket, or by its stamp', async () => {
    const { pipe, view } = await robot();
    const lidar = await pipe();
    let stampLagS = 0;
    lidar.stream(() => ({ ...wall(7), stamp: performance.now() / 1000 + 1e6 - stampLagS }));
    await pass(500);
    const faultAfter = async (ms) => (await pass(ms), view().obstacles.fault);
    expect(await faultAfter(0)).toBe(null);
    lidar.delayMs[0] = 700;
    expect(await faultAfter(1500)).toBe('old-scan');
    lidar.delayMs[0] = 1;
    expect(await faultAfter(1000)).toBe(null);
    setInterval(() => (stampLagS += 0.05), 100);
    expect(await faultAfter(1500)).toBe('old-scan');
  });

  it('refreshes nothing with a malformed scan, and takes one source at a time', async () => {
    const { pipe, view } = await robot();
    const [front, rear] = [await pipe('front'), await pipe('rear')];
    expect(await front.ask({ scan: wall(1, 4096) })).toBe('accepted');
    expect(await rear.ask({ scan: wall(5) })).toContain('already come from front');
    for (let count = 0; count < 30; count++)
      expect(await front.ask({ scan: { ...wall(5), range_max: 'far' } })).toContain('scan.range_max must be');
    expect(view().obstacles).toMatchObject({ fault: 'old-scan', nearestM: 0.7 });
    expect(await rear.ask({ scan: wall(5) })).toBe('accepted');
  });

  it('takes a stream of large scans as no backlog, and sends consoles five pictures a second', async () => {
    const { pipe, view, operator } = await robot();
    const [lidar, scan, seen] = [await pipe(), wall(2, 4096), []];
    for (const { client } of [operator, lidar])
      client.on('notice', ({ type }) => type === 'scan' && seen.push(client));
    lidar.stream(() => scan, 25);
    await pass(1000);
    expect(view().obstacles.scanAgeS).toBeLessThan(0.1);
    expect(seen.map((client) => client === operator.client)).toEqual(Array(5).fill(true));
  });

  it('only draws them for a vehicle without a table', async () => {
    const { pipe, view, holding } = await robot('kmc', {});
    expect(view().obstacles).toBeUndefined();
    (await pipe()).stream(() => wall(0.2));
    await holding('w', 1500);
    expect([view().telemetry.commandedMps, view().obstacles]).toMatchObject([
      1,
      { guarded: false, nearestM: 0.2 },
    ]);
  });
});

it('creeps under an override that was confirmed, until it is ended or the next disarm', async () => {
  const { press, holding, view, log, sim, operator, join } = await robot();
  const speed = async () => (await holding('w', 1200), await pass(0), view().telemetry.commandedMps);
  const rest = () => pass(1000);
  await press('!n');
  expect(await speed()).toBe(0);
  await rest().then(() => press('!y'));
  expect([await speed(), view().obstacles.overridden]).toEqual([0.15, true]);
  expect(log()).toContain('KMC: obstacle limit overridden by ann');
  await rest();
  expect(sim.moving, 'the key was let go').toBe(false);
  await press('!');
  expect(await speed()).toBe(0);
  await rest().then(() => press('!y'));
  await operator.ask({ type: 'disarm', cause: 'test' });
  await rest().then(() => press('r'));
  expect([await speed(), view().obstacles.overridden]).toEqual([0, false]);
  expect(await (await join(true)).ask({ type: 'override', device: 'kmc', on: true })).toBe(
    'ann holds control',
  );
});

describe('a ROS robot', () => {
  async function scanning(scan = () => wall(7)) {
    const parts = await robot('ros');
    parts.sim.base.scan = scan;
    await pass(500);
    return parts;
  }

  it('is slowed by its scan topic, which has a connection of its own', async () => {
    let aheadM = 7;
    const { holding, sim, rigs, view } = await scanning(() => wall(aheadM));
    await holding('w', 1500);
    expect(sim.commanded.mps).toBe(0.25);
    aheadM = 0.44;
    await holding('w', 200);
    expect([sim.moving, view().link]).toEqual([false, 'live']);
    expect(rigs.ros.session.wire.latest().filter(({ text }) => text.includes('/scan'))).toEqual([]);
  });

  it('has an old scan while its bridge works off a queue, and says what is wrong with a bad one', async () => {
    let lagS = 0;
    const stamp = () => ({ sec: 0, nanosec: (performance.now() / 1000 - lagS) * 1e9 });
    const { view, sim, log } = await scanning(() => ({ ...wall(7), header: { stamp: stamp() } }));
    expect(view().obstacles.fault).toBe(null);
    setInterval(() => (lagS += 0.05), 100);
    await pass(1500);
    expect(view().obstacles.fault).toBe('old-scan');
    sim.base.scan = () => ({ ...wall(7), ranges: [] });
    await pass(1000);
    expect(log().match(/ROS: \/scan: .*/g)).toEqual([
      'ROS: /scan: scan.ranges must have 1 to 4096 beams, got 0',
    ]);
  });

  it('has an old scan when the network delays them, although they have no stamp', async () => {
    const { view, rigs } = await scanning();
    rigs.ros.wire.delayMs = 600;
    await pass(1500);
    expect([view().obstacles.fault, view().obstacles.scanAgeS < 0.8]).toEqual(['old-scan', true]);
  });

  it('opens no second connection for scans unless it is asked to', async () => {
    const subscribes = async (settings) => {
      const { rigs, controller } = await sampleController(['ros'], undefined, {
        settings: { ros: settings },
      });
      rigs.ros.sim.base.scan = () => wall(1);
      await pass(1000);
      return controller.snapshot().devices[0].obstacles?.guarded;
    };
    expect([await subscribes({}), await subscribes({ scan_topic: 'scan' })]).toEqual([undefined, false]);
  });
});

it('refuses a table for a vehicle with no scale', async () => {
  await expect(
    sampleController(['suspension'], undefined, { obstacles: { suspension: TABLE } }),
  ).rejects.toThrow('[obstacles.suspension]: the scale of suspension is not known');
});

describe.each(DEVICES.filter(({ vehicle }) => vehicle).map(({ id }) => id))('the speeds of %s', (id) => {
  const settingsOf = (more) =>
    Object.fromEntries(
      Object.entries({ ...SCALE, ...more }).filter(([key]) => key in deviceNamed(id).settings.shape),
    );

  it.each([{}, { invert_speed: true, invert_steering: true, invert_left: true, swap_sides: true }])(
    'are those that it then travels at, with %o',
    async (more) => {
      const { session, entry } = await wired(id, { settings: settingsOf(more) });
      await pass(3000);
      for (const motion of [
        { forward: 1, turn: 0.5 },
        { forward: -0.5, turn: -1 },
        { mps: 9, radps: 3 },
        { mps: -0.1, radps: 0.1 },
      ]) {
        const { mps, radps } = session.adapter.vehicle.speedsOf(motion, 0.8);
        for (let count = 0; count < 30; count++) await (session.move(motion, 0.8), pass(50));
        const travel = session.device.travel(session.adapter.telemetry(), entry.settings);
        expect(travel).toMatchObject({
          mps: expect.closeTo(mps, 1.5),
          radps: expect.closeTo(radps, 1),
          toScale: true,
        });
      }
    },
  );
});
