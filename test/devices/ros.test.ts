import { once } from 'node:events';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { resolveSettings } from '../../src/config/load.js';
import { ros } from '../../src/devices/ros/index.js';
import { decode, encode } from '../../src/devices/ros/protocol.js';
import { Readings } from '../../src/devices/ros/readings.js';
import { frame, reader, refusal, upgradeResponse } from '../../src/devices/ros/websocket.js';
import { DeviceSession } from '../../src/devices/device-session.js';
import { host } from '../../src/simulation/host.js';
import { byteByByte } from '../support/bytes.js';
import { eventually } from '../support/eventually.js';
import { cable, pass, settle, useFakeClock, wired } from '../support/in-memory.js';

/** Takes a client's text frame apart without the code under test. */
function unmask(bytes) {
  const start = (bytes[1] & 0x7f) === 126 ? 4 : 2;
  return String(bytes.subarray(start + 4).map((byte, index) => byte ^ bytes[start + (index % 4)]));
}
const messages = (wire) =>
  wire.sent.filter(([first]) => first === 0x81).map((bytes) => JSON.parse(unmask(bytes)));
const published = (wire, topic = '/cmd_vel') =>
  messages(wire)
    .filter((message) => message.op === 'publish' && message.topic === topic)
    .map(({ msg }) => msg);
const speeds = (wire) => published(wire).map(({ linear }) => linear.x);

async function driveFor(adapter, ms) {
  for (let spent = 0; spent < ms; spent += 20) {
    adapter.drive(1, 0, 1);
    await pass(20);
  }
}

describe('the bytes', () => {
  // The key, its answer and the frames are the examples of RFC 6455.
  const KEY = 'dGhlIHNhbXBsZSBub25jZQ==';
  const ACCEPTED =
    'HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo=\r\n\r\n';

  async function read(pieces) {
    const events = [];
    const take = reader('client', {
      head: (text) => events.push(text.slice(9, 12)),
      message: (payload) => events.push(String(payload)),
      ping: (payload) => events.push(`ping ${payload}`),
      closed: () => events.push('closed'),
      broken: (fault) => events.push(fault),
    });
    pieces.forEach(take);
    await new Promise(setImmediate);
    return events;
  }
  const opened = (hex) => Buffer.concat([Buffer.from(ACCEPTED), Buffer.from(hex, 'hex')]);

  it('upgrades only on the right answer', () => {
    expect(String(upgradeResponse(`GET / HTTP/1.1\r\nsec-websocket-key: ${KEY}`))).toBe(ACCEPTED);
    expect(refusal(ACCEPTED, KEY)).toBeUndefined();
    expect(refusal(ACCEPTED, 'another')).toBe('it answered with the wrong key');
    expect(refusal('HTTP/1.1 404 \x1b[2J\r\n', KEY)).toBe('it answered "HTTP/1.1 404 ?[2J"');
  });

  it('reads whole, fragmented and control frames, however they are cut', async () => {
    const bytes = opened('810548656c6c6f' + '010348656c' + '890548656c6c6f' + '80026c6f' + '8800');
    for (const pieces of [[bytes], byteByByte(bytes)])
      expect(await read(pieces)).toEqual(['101', 'Hello', 'ping Hello', 'Hello', 'closed']);
    expect(frame('server', 'Hello').toString('hex')).toBe('810548656c6c6f');
  });

  it('gives up on an endless head, an oversize message and a frame that is none', async () => {
    expect(await read([Buffer.alloc(5000, 65), Buffer.alloc(5000, 65), opened('')])).toEqual(['garbled']);
    expect(await read([opened('817f0000000000100001')])).toEqual(['101', 'oversize']);
    expect(await read([opened('ff00')])).toEqual(['101', 'garbled']);
  });

  it('writes both shapes, and leaves the stamp to the bridge', () => {
    const twist = '{"linear":{"x":0.5,"y":0,"z":0},"angular":{"x":0,"y":0,"z":-0.2}}';
    const write = (shape) => encode.velocity('/cmd_vel', shape, 'base_link', { mps: 0.5, radps: -0.2 });
    expect(write('Twist')).toBe(`{"op":"publish","topic":"/cmd_vel","msg":${twist}}`);
    expect(write('TwistStamped')).toBe(
      `{"op":"publish","topic":"/cmd_vel","msg":{"header":{"frame_id":"base_link"},"twist":${twist}}}`,
    );
    expect(ros.describe(frame('client', write('TwistStamped')), 'tx')).toBe(
      'publish /cmd_vel 0.5 m/s -0.2 rad/s',
    );
  });

  it('says with each e-stop flag that its topic is latched', () => {
    expect(encode.flag('/e_stop', true)).toBe(
      '{"op":"publish","topic":"/e_stop","latch":true,"msg":{"data":true}}',
    );
  });

  it('keeps its telemetry within the schema whatever is published', () => {
    const names = 'pose twist linear position orientation x z w voltage percentage status level name'.split(
      ' ',
    );
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 5 },
        fc.jsonValue({ maxDepth: 0 }),
        fc.dictionary(fc.constantFrom(...names), tie('value')),
        fc.array(tie('value'), { maxLength: 3 }),
      ),
    }));
    const readings = new Readings(ros.settings.parse({}));
    const schema = ros.telemetry.pick({ odometry: true, battery: true, diagnostics: true });
    fc.assert(
      fc.property(fc.constantFrom('/odom', '/battery_state', '/diagnostics'), value, (topic, msg) => {
        const message = decode(Buffer.from(JSON.stringify({ op: 'publish', topic, msg })));
        readings.take(message.topic, message.msg);
        expect(schema.parse(readings.view())).toEqual(readings.view());
      }),
    );
  });
});

it.each([
  [{ ros: { address: 'wss://robot' } }, 'ssh tunnel'],
  [{ ros: { address: 'http://robot:9090' } }, 'must be "ws://HOST:PORT"'],
  [{ ros: { address: 'ws://robot:99999' } }, 'the port must be'],
  [{ ros: { address: 'ws://robot:9090/a\r\nb' } }, 'the address must be'],
  [{ multivator: { address: 'ws://robot' } }, 'must be "HOST" or "HOST:PORT"'],
  [{ ros: { cmd_vel_topic: 'cmd vel' } }, 'must be a full topic name'],
  [{ ros: { cmd_vel_topic: '' } }, 'must be a full topic name'],
  [{ ros: { estop_topic: '/cmd_vel' } }, 'a name of its own'],
])('refuses the settings %j', (tables, message) => {
  expect(() => resolveSettings(tables, 'config.toml', {})).toThrow(message);
});

describe('on the simulator', () => {
  useFakeClock();

  it('publishes nothing while idle, even when made safe, and ends motion with zeros', async () => {
    const { adapter, wire, sim } = await wired('ros');
    adapter.halt();
    expect(await adapter.makeSafe()).toBe('sent');
    await pass(3000);
    expect(published(wire)).toEqual([]);
    await driveFor(adapter, 200);
    adapter.halt();
    expect([sim.moving, adapter.halting()]).toEqual([false, true]);
    await pass(5000);
    expect(speeds(wire)).toEqual([0.5, 0.5, 0.5, 0.5, 0.5, 0, 0, 0, 0, 0, 0]);
    expect(adapter.halting()).toBe(false);
  });

  it('sends all its zeros before it closes, although the first is confirmed at once', async () => {
    const { session, adapter, wire } = await wired('ros');
    await driveFor(adapter, 1000);
    await settle(adapter.makeSafe());
    await settle(session.close());
    expect(speeds(wire).slice(-5)).toEqual([0, 0, 0, 0, 0]);
  });

  it('stops when a command is not renewed', async () => {
    const { adapter, sim } = await wired('ros');
    adapter.drive(1, 0, 1);
    await pass(350);
    expect(sim.moving).toBe(false);
  });

  it('keeps the curvature of a speed over the limit, and steers in reverse as a car does', async () => {
    const { adapter, sim } = await wired('ros');
    adapter.velocity(1, 0.4, 0.5);
    expect(sim.commanded).toEqual({ mps: 0.25, radps: 0.1 });
    adapter.velocity(0.1, -3, 1);
    expect(sim.commanded).toEqual({ mps: 0.05, radps: -1.5 });
    adapter.drive(-1, 1, 0.5);
    expect(sim.commanded).toEqual({ mps: -0.25, radps: -0.75 });
  });

  it.each([
    [['stamped'], {}, 'TwistStamped'],
    [[], { stamped: true }, 'Twist'],
    [['no-rosapi'], {}, 'Twist'],
    [['no-rosapi', 'stamped'], { stamped: true }, 'TwistStamped'],
  ])('with %j and %j drives by %s', async (faults, settings, shape) => {
    const { adapter, sim } = await wired('ros', { faults, settings });
    await driveFor(adapter, 1500);
    expect([adapter.telemetry().message, sim.moving, adapter.alarms()]).toEqual([shape, true, []]);
  });

  it('says that nothing subscribes, and learns the type from a driver that starts later', async () => {
    const { adapter, sim } = await wired('ros', { faults: ['no-driver', 'stamped'] });
    expect(adapter.alarms()).toEqual([expect.stringContaining('nothing subscribes to /cmd_vel')]);
    sim.faults.delete('no-driver');
    await pass(2500);
    await driveFor(adapter, 100);
    expect([adapter.alarms(), sim.moving]).toEqual([[], true]);
  });

  it.each([0, 20, 40, 60, 80])(
    'leaves a bridge that stalls at +%i ms under 300 ms of motion, then a zero',
    async (ms) => {
      const { session, adapter, wire, sim } = await wired('ros');
      await driveFor(adapter, 1000 + ms);
      sim.faults.add('stalled');
      wire.sent.length = 0;
      await driveFor(adapter, 700);
      expect(adapter.alarms()).toEqual([expect.stringContaining('behind')]);
      await driveFor(adapter, 1300);
      expect(speeds(wire).filter(Boolean).length * 50).toBeLessThanOrEqual(300);
      expect([speeds(wire).at(-1), session.state === 'live']).toEqual([0, false]);
      sim.faults.delete('stalled');
      await pass(500);
      expect([sim.moving, session.state]).toEqual([false, 'live']);
    },
  );

  it('goes on after a short stall while it is still driven', async () => {
    const { adapter, sim } = await wired('ros');
    sim.faults.add('stalled');
    await driveFor(adapter, 500);
    sim.faults.delete('stalled');
    await driveFor(adapter, 100);
    expect([sim.moving, adapter.alarms()]).toEqual([true, []]);
  });

  it('does not call a stop sent that a stalled bridge has not passed on', async () => {
    const { adapter, sim } = await wired('ros');
    await driveFor(adapter, 1000);
    sim.faults.add('stalled');
    expect([await settle(adapter.makeSafe()), sim.moving]).toEqual(['undelivered', true]);
  });

  it('stops what another process set going, although a new publisher is not heard at first', async () => {
    const { session, adapter, sim } = await wired('ros', { open: false });
    sim.commanded = { mps: 0.5, radps: 0 };
    session.inherit(['drive']);
    await session.link.open();
    await pass(20);
    expect(sim.moving).toBe(true);
    expect([await settle(adapter.makeSafe()), sim.moving]).toEqual(['sent', false]);
  });

  it('sends an owed zero ahead of its subscriptions', async () => {
    const { session, wire } = await wired('ros', { open: false });
    session.inherit(['drive']);
    session.deliver('safe');
    await session.link.open();
    await pass(40);
    const ops = messages(wire).map(({ op }) => op);
    expect(ops.slice(0, ops.indexOf('subscribe'))).toContain('publish');
    expect(ops.filter((op) => op === 'subscribe')).toHaveLength(3);
  });

  it('holds the e-stop topic true across a restart of the robot, and clears it even after an outage', async () => {
    const { adapter, wire, sim } = await wired('ros', { settings: { estop_topic: '/e_stop' } });
    const outage = async (meanwhile) => {
      wire.unplug();
      meanwhile();
      wire.plugged = true;
      await pass(3000);
      return sim.locked;
    };
    expect(published(wire, '/e_stop')).toEqual([]);
    expect([await settle(adapter.estop()), sim.locked]).toEqual(['sent', true]);
    expect(await outage(() => (sim.locked = false))).toBe(true);
    expect(await outage(() => adapter.stops.unlatch())).toBe(false);
    wire.sent.length = 0;
    await outage(() => {});
    expect(published(wire, '/e_stop')).toEqual([]);
  });

  it('reads odometry, battery and diagnostics, and marks them stale', async () => {
    const { session, adapter, sim } = await wired('ros', { faults: ['flat-battery', 'motor-fault'] });
    const ask = (text) => settle(session.execute(session.parse(text)));
    const travel = () => ros.travel(adapter.telemetry(), session.settings);
    await driveFor(adapter, 2000);
    expect(await ask('odometry')).toMatch(
      /^0.50 m\/s {2}0.00 rad\/s {2}x 0.9\d m {2}y 0.00 m {2}heading 0°$/,
    );
    expect([await ask('battery'), await ask('diagnostics')]).toEqual([
      '21.3 V  8%',
      '1 ok, 1 not; ERROR base: Motors: Overcurrent',
    ]);
    expect(adapter.alarms()).toEqual(['battery below 15%', 'base: Motors reports an error']);
    expect([travel().mps, travel().from, adapter.seenMoving()]).toEqual([0.5, 'odometry', true]);
    sim.faults.add('mute');
    await pass(7000);
    const { odometry, battery, diagnostics } = adapter.telemetry();
    expect([odometry.staleS, battery.staleS, diagnostics.staleS, session.state]).toEqual([7, 7, 7, 'live']);
    expect([travel().mps, travel().from, adapter.seenMoving()]).toEqual([0, 'commands', false]);
    await expect(ask('odometry')).rejects.toThrow('nothing new on /odom; check ros.odometry_topic');
  });

  it('names a server that is no WebSocket', async () => {
    const wire = cable();
    const session = new DeviceSession(
      ros,
      { id: 'ros', settings: ros.settings.parse({ address: 'ws://robot' }) },
      wire.dial,
    );
    await session.link.open();
    expect(wire.text()).toMatch(/^GET \/ HTTP\/1.1\r\n.*Host: robot:9090\r\n/s);
    wire.inject('HTTP/1.1 404 Not Found\r\n\r\n');
    expect(session.reason).toContain('ws://robot is no WebSocket: it answered "HTTP/1.1 404 Not Found"');
  });
});

describe('against ws itself', () => {
  it('upgrades at a path, answers pings, and refuses a topic of another type', async () => {
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0, path: '/bridge' });
    await once(server, 'listening');
    let pong;
    server.on('connection', (socket) => {
      socket
        .on('pong', (data) => (pong = String(data)))
        .on('error', () => {})
        .ping('there?');
      socket.on('message', (data) => {
        const { id } = JSON.parse(data);
        const values = { type: 'ackermann_msgs/AckermannDrive' };
        if (id) socket.send(JSON.stringify({ op: 'service_response', id, values, result: true }));
      });
    });
    const settings = ros.settings.parse({ address: `ws://127.0.0.1:${server.address().port}/bridge` });
    const session = new DeviceSession(ros, { id: 'ros', settings });
    await session.link.open();
    await eventually(
      'the refusal',
      () => pong && session.reason.includes('carries ackermann_msgs/AckermannDrive'),
    );
    expect([pong, session.state, session.view().malformed]).toEqual(['there?', 'waiting', 0]);
    await session.close();
    server.close();
  });

  it('serves an ordinary client from the simulator', async () => {
    const hosted = await host(await ros.simulator(), false);
    const client = new WebSocket(`ws://${hosted.address}`);
    await once(client, 'open');
    client.send('{"op":"subscribe","topic":"/battery_state"}');
    const [data] = await once(client, 'message');
    expect(JSON.parse(data)).toMatchObject({ topic: '/battery_state', msg: { voltage: 25.1 } });
    client.terminate();
    hosted.close();
  });
});
