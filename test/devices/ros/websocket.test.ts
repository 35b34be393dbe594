import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { describe, expect, it } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { DeviceSession } from '../../../src/devices/device-session.js';
import { ros } from '../../../src/devices/ros/index.js';
import { host } from '../../../src/simulation/host.js';
import { byteByByte } from '../../support/bytes.js';
import { eventually } from '../../support/eventually.js';
import { cable, pass, useFakeClock } from '../../support/in-memory.js';
import { driveFor, robot, speeds } from './wire.js';

describe('the bytes', () => {
  useFakeClock();

  async function dialled() {
    const wire = cable();
    const settings = ros.settings.parse({ address: 'ws://robot' });
    const session = new DeviceSession(ros, { id: 'ros', settings }, wire.dial);
    await session.link.open();
    await pass(1);
    const key = /^Sec-WebSocket-Key: (\S+)/im.exec(wire.text())[1];
    const accept = createHash('sha1').update(`${key}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`).digest('base64');
    const head = `HTTP/1.1 101 OK\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}\r\n\r\n`;
    return { wire, session, head };
  }

  // The frames are the examples of RFC 6455: whole, in fragments around a ping, and a close.
  it.each([
    ['whole', (bytes) => [bytes]],
    ['a byte at a time', byteByByte],
  ])('are read %s', async (_, cut) => {
    const { wire, session, head } = await dialled();
    expect(wire.text()).toMatch(/^GET \/ HTTP\/1.1\r\n.*Host: robot:9090\r\n/s);
    const frames = Buffer.from(
      '810548656c6c6f' + '010348656c' + '890548656c6c6f' + '80026c6f' + '8800',
      'hex',
    );
    for (const piece of cut(Buffer.concat([Buffer.from(head), frames]))) wire.inject(piece);
    await pass(1);
    const seen = session.wire.latest().filter(({ text }) => /Hello|pong/.test(text));
    expect(seen.map(({ direction, text }) => `${direction} ${text}`)).toEqual([
      'rx MALFORMED Hello',
      'tx pong',
      'rx MALFORMED Hello',
    ]);
    expect(session.reason).toContain('closed the WebSocket');
  });

  it.each([
    ['HTTP/1.1 404 Not Found\r\n\r\n', 'is no WebSocket (Unexpected server response: 404)'],
    [
      'HTTP/1.1 101 OK\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: x\r\n\r\n',
      'Accept',
    ],
    ['SSH-2.0-OpenSSH_9.2\r\n', 'sent bytes that are not WebSocket'],
    [`HTTP/1.1 101 OK\r\nX: ${'a'.repeat(20_000)}`, 'sent bytes that are not WebSocket'],
  ])('of a server that is no WebSocket are named, case %#', async (answer, reason) => {
    const { wire, session } = await dialled();
    wire.inject(answer);
    await pass(1);
    expect([session.state, session.reason]).toEqual(['offline', expect.stringContaining(reason)]);
  });

  it.each([
    ['817f0000000000100001', 'a message of over 1 MiB'],
    ['ff00', 'bytes that are not WebSocket'],
  ])('%s end the connection', async (hex, reason) => {
    const { wire, session, head } = await dialled();
    wire.inject(Buffer.concat([Buffer.from(head), Buffer.from(hex, 'hex')]));
    await pass(1);
    expect([session.state, session.reason]).toEqual(['offline', expect.stringContaining(reason)]);
  });

  it('of motion that the link refuses are never sent later', async () => {
    const { adapter, wire } = await robot();
    wire.room = 0;
    await driveFor(adapter, 200);
    adapter.halt();
    wire.room = Infinity;
    await pass(1000);
    expect(new Set(speeds(wire))).toEqual(new Set([0]));
  });
});

describe('against ws on a real socket', () => {
  it('upgrades at a path, and refuses a topic of another type', async () => {
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0, path: '/bridge' });
    await once(server, 'listening');
    server.on('connection', (socket) =>
      socket
        .on('error', () => {})
        .on('message', (data) => {
          const { id } = JSON.parse(data);
          const values = { type: 'ackermann_msgs/AckermannDrive' };
          if (id) socket.send(JSON.stringify({ op: 'service_response', id, values, result: true }));
        }),
    );
    const settings = ros.settings.parse({ address: `ws://127.0.0.1:${server.address().port}/bridge` });
    const session = new DeviceSession(ros, { id: 'ros', settings });
    await session.link.open();
    await eventually('the refusal', () => session.reason.includes('carries ackermann_msgs/AckermannDrive'));
    expect([session.state === 'live', session.view().malformed]).toEqual([false, 0]);
    await session.close();
    server.close();
  });

  it('serves an ordinary client from the simulator', async () => {
    const hosted = await host(await ros.simulator(), false);
    const client = new WebSocket(`ws://${hosted.address}`);
    await once(client, 'open');
    client.send('{"op":"subscribe","topic":"/battery_state","type":"sensor_msgs/BatteryState"}');
    const [data] = await once(client, 'message');
    expect(JSON.parse(data)).toMatchObject({ topic: '/battery_state', msg: { voltage: 25.1 } });
    client.terminate();
    hosted.close();
  });
});
