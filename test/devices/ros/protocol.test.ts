import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { resolveSettings } from '../../../src/config/load.js';
import { ros } from '../../../src/devices/ros/index.js';
import { parseJson } from '../../../src/devices/ros/json.js';
import { MESSAGE_TYPES, readVelocity, STILL, writeVelocity } from '../../../src/devices/ros/messages.js';
import { topicsOf } from '../../../src/devices/ros/names.js';
import { decode, encode } from '../../../src/devices/ros/protocol.js';

describe('a velocity', () => {
  const velocity = { mps: 0.5, radps: -0.2, sidewaysMps: 0.1, steeringRad: 0.3 };
  const twist = '{"linear":{"x":0.5,"y":0.1,"z":0},"angular":{"x":0,"y":0,"z":-0.2}}';
  const header = '"header":{"stamp":{"secs":0,"nsecs":0},"frame_id":"base_link"}';

  it.each([
    ['geometry_msgs/Twist', twist, '0.5 m/s -0.2 rad/s sideways 0.1 m/s'],
    ['geometry_msgs/TwistStamped', `{${header},"twist":${twist}}`, '0.5 m/s -0.2 rad/s sideways 0.1 m/s'],
    [
      'ackermann_msgs/AckermannDriveStamped',
      `{${header},"drive":{"speed":0.5,"steering_angle":0.3}}`,
      '0.5 m/s steering 0.3 rad',
    ],
  ])('is written as %s, with any stamp an explicit zero', (type, msg, words) => {
    const text = encode.publish('/cmd_vel', writeVelocity(type, 'base_link', velocity));
    expect(text).toBe(`{"op":"publish","topic":"/cmd_vel","msg":${msg}}`);
    expect(ros.describe(Buffer.from(text), 'rx')).toBe(`publish /cmd_vel ${words}`);
  });

  it.each(MESSAGE_TYPES)('is known as %s by its fields', (type) => {
    expect(readVelocity(writeVelocity(type, '', STILL))).toEqual({ type, velocity: STILL });
  });
});

describe('what Python calls JSON', () => {
  it('has its bare NaN and Infinity read as null, and its text left alone', () => {
    const text = '{"op":"publish","topic":"/a","msg":{"c":[NaN, -Infinity, Inf, 1.5],"name":"\\"NaN, Inf"}}';
    expect(decode(Buffer.from(text)).msg).toEqual({ c: [null, null, null, 1.5], name: '"NaN, Inf' });
  });

  it('keeps any value that stands beside a NaN', () => {
    fc.assert(
      fc.property(fc.oneof(fc.jsonValue(), fc.stringMatching(/^(NaN|Inf|\\|")*$/)), (value) => {
        const text = JSON.stringify(value);
        expect(parseJson(Buffer.from(`[${text},NaN]`))).toEqual([JSON.parse(text), null]);
      }),
    );
  });

  it('is given up on when it is a megabyte of open quotes', () => {
    expect(parseJson(Buffer.from(`["${'\\"'.repeat(500_000)}`))).toBeUndefined();
  });
});

it.each(['/bot7', 'bot7', '/bot7/'])('puts each relative topic under the namespace %s', (namespace) => {
  expect(
    topicsOf(ros.settings.parse({ namespace, estop_topic: 'mux/lock', battery_topic: '/power' })),
  ).toEqual({
    cmdVel: '/bot7/cmd_vel',
    estop: '/bot7/mux/lock',
    odometry: '/bot7/odom',
    battery: '/power',
    diagnostics: '/bot7/diagnostics',
  });
});

it.each([
  [{ ros: { address: 'http://robot:9090' } }, 'must be "ws://HOST:PORT"'],
  [{ ros: { address: 'ws://robot:99999' } }, 'the port must be'],
  [{ ros: { address: 'ws://robot:9090/a\r\nb' } }, 'the address must be'],
  [{ multivator: { address: 'ws://robot' } }, 'must be "HOST" or "HOST:PORT"'],
  [{ ros: { cmd_vel_topic: 'cmd vel' } }, 'must be a topic name'],
  [{ ros: { cmd_vel_topic: '' } }, 'must be a topic name'],
  [{ ros: { estop_topic: '/cmd_vel' } }, 'a name of its own'],
  [{ ros: { namespace: '/bot 7' } }, 'must be a namespace'],
  [{ ros: { ca_file: 'ca.pem' } }, 'must be a full path'],
  [{ ros: { battery_full: 50 } }, 'must be 1 or 100'],
])('refuses the settings %j', (tables, message) => {
  expect(() => resolveSettings(tables, 'config.toml', {})).toThrow(message);
});
