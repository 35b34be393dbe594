/** The rosbridge operations that are used, as JSON text. ROS 2 bridges take the ROS 1 type names too. */
import { asBuffer, printable } from '../../base/text.js';
import type { Direction } from '../device.js';
import { payloadOf } from './websocket.js';

export const DEFAULT_PORT = 9090;
export const SHAPES = ['Twist', 'TwistStamped'] as const;
export type Shape = (typeof SHAPES)[number];

export const SERVICES = {
  time: '/rosapi/get_time',
  type: '/rosapi/topic_type',
  subscribers: '/rosapi/subscribers',
} as const;

export interface Velocity {
  readonly mps: number;
  /** Left positive. */
  readonly radps: number;
}
export const STILL: Velocity = { mps: 0, radps: 0 };

export const encode = {
  advertise: (topic: string, type: string, latch = false): string =>
    JSON.stringify({ op: 'advertise', topic, type, latch, queue_size: 1 }),
  subscribe: (topic: string, type: string, periodMs: number, queue: number): string =>
    JSON.stringify({ op: 'subscribe', topic, type, throttle_rate: periodMs, queue_length: queue }),
  call: (id: number, service: string, args: object): string =>
    JSON.stringify({ op: 'call_service', id: String(id), service, args }),
  // The bridge takes each publication for a registration too, and logs warnings unless it says "latch" again.
  flag: (topic: string, data: boolean): string =>
    JSON.stringify({ op: 'publish', topic, latch: true, msg: { data } }),
  velocity(topic: string, shape: Shape, frameId: string, { mps, radps }: Velocity): string {
    const twist = { linear: { x: mps, y: 0, z: 0 }, angular: { x: 0, y: 0, z: radps } };
    // With no stamp, the bridge fills it from the robot's clock or leaves it zero. Ours may be hours off.
    const msg = shape === 'Twist' ? twist : { header: { frame_id: frameId }, twist };
    return JSON.stringify({ op: 'publish', topic, msg });
  },
};

/** What lies at `path` in a value of any shape. */
export function at(value: unknown, ...path: string[]): unknown {
  for (const key of path) value = typeof value === 'object' && value ? Reflect.get(value, key) : undefined;
  return value;
}

/** ROS marks an unmeasured value with NaN, which the bridge sends as null. */
export function numberAt(value: unknown, ...path: string[]): number | null {
  const found = at(value, ...path);
  return typeof found === 'number' && Math.abs(found) < 1e9 ? found : null;
}

export function textAt(value: unknown, ...path: string[]): string | undefined {
  const found = at(value, ...path);
  return typeof found === 'string' ? found : undefined;
}

export function parseJson(payload: Uint8Array): unknown {
  try {
    return JSON.parse(asBuffer(payload).toString());
  } catch {
    return undefined;
  }
}

export type Message =
  | { readonly op: 'publish'; readonly topic: string; readonly msg: unknown }
  /** `values` is undefined if the call failed. */
  | { readonly op: 'response'; readonly id: number; readonly values: unknown }
  | { readonly op: 'error'; readonly text: string }
  | { readonly op: 'other' };

export function decode(payload: Uint8Array): Message | undefined {
  const json = parseJson(payload);
  const [op, topic, id] = [textAt(json, 'op'), textAt(json, 'topic'), textAt(json, 'id') ?? ''];
  if (op === 'publish') return topic === undefined ? undefined : { op, topic, msg: at(json, 'msg') };
  if (op === 'service_response') {
    const values = at(json, 'result') === false ? undefined : at(json, 'values');
    return /^\d{1,15}$/.test(id) ? { op: 'response', id: Number(id), values } : undefined;
  }
  // A failed call is also told in its response, and a robot without rosapi fails them all.
  if (op === 'status' && at(json, 'level') === 'error' && id === '')
    return { op: 'error', text: printable(textAt(json, 'msg') ?? '', 200) };
  return op === undefined ? undefined : { op: 'other' };
}

export function shapeOf(type: string): Shape | undefined {
  return SHAPES.find((shape) => type.replace('/msg/', '/') === `geometry_msgs/${shape}`);
}

/** What is sent is a masked frame; what is received has already been taken out of its frame. */
export function describe(bytes: Uint8Array, direction: Direction): string {
  const payload = (direction === 'tx' && payloadOf(bytes)) || asBuffer(bytes);
  const json = parseJson(payload);
  const op = textAt(json, 'op');
  if (op === undefined) return printable(payload.toString('latin1', 0, 200).split('\r')[0]!, 200);
  const detail = at(json, 'msg') ?? at(json, 'values') ?? at(json, 'type') ?? at(json, 'args');
  const twist = at(detail, 'twist') ?? detail;
  const [mps, radps] = [numberAt(twist, 'linear', 'x'), numberAt(twist, 'angular', 'z')];
  // Incoming text is shown as it came: a value nested deeply enough cannot be written out again.
  const rest =
    mps !== null
      ? `${mps} m/s ${radps} rad/s`
      : direction === 'tx'
        ? JSON.stringify(detail)
        : payload.toString('utf8', 0, 400);
  return printable([op, textAt(json, 'topic') ?? textAt(json, 'service'), rest].join(' '), 200);
}

export function isRoutine(bytes: Uint8Array, direction: Direction): boolean {
  const op = textAt(parseJson((direction === 'tx' && payloadOf(bytes)) || bytes), 'op');
  return direction === 'tx' ? op === 'call_service' : op === 'service_response' || op === 'publish';
}
