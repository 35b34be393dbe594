/** The rosbridge operations that are used, as JSON text. ROS 2 bridges take the ROS 1 type names too. */
import { asBuffer, printable } from '../../base/text.js';
import type { Direction } from '../device.js';
import { at, parseJson, textAt } from './json.js';
import { ACKERMANN, readVelocity } from './messages.js';
import { controlFrameName, payloadOf } from './websocket.js';

export const DEFAULT_PORT = 9090;
/** With a queue of one, ROS 1 drops the first of two messages that the network has bunched together. */
const QUEUE_SIZE = 5;

export const encode = {
  advertise: (topic: string, type: string): string =>
    JSON.stringify({ op: 'advertise', topic, type, queue_size: QUEUE_SIZE }),
  unadvertise: (topic: string): string => JSON.stringify({ op: 'unadvertise', topic }),
  /** With no type, the bridge takes the topic's own, and does nothing if no node has the topic. */
  subscribe: (topic: string, type?: string, periodMs = 0, queue = 0): string =>
    JSON.stringify({ op: 'subscribe', topic, type, throttle_rate: periodMs, queue_length: queue }),
  unsubscribe: (topic: string): string => JSON.stringify({ op: 'unsubscribe', topic }),
  publish: (topic: string, msg: object): string => JSON.stringify({ op: 'publish', topic, msg }),
  /** For a topic that has not been advertised. As with `subscribe`, the bridge takes the topic's own type. */
  publishUnadvertised: (topic: string, msg: object): string =>
    JSON.stringify({ op: 'publish', topic, queue_size: QUEUE_SIZE, msg }),
  call: (service: string, args: object): string =>
    JSON.stringify({ op: 'call_service', id: service, service, args }),
};

export type Message =
  | { readonly op: 'publish'; readonly topic: string; readonly msg: unknown }
  /** `values` is undefined if the call failed. */
  | { readonly op: 'response'; readonly values: unknown }
  | { readonly op: 'error'; readonly text: string }
  | { readonly op: 'other' };

export function decode(payload: Uint8Array): Message | undefined {
  const json = parseJson(payload);
  const [op, topic] = [textAt(json, 'op'), textAt(json, 'topic')];
  if (op === 'publish') return topic === undefined ? undefined : { op, topic, msg: at(json, 'msg') };
  if (op === 'service_response')
    return { op: 'response', values: at(json, 'result') === false ? undefined : at(json, 'values') };
  if (op === 'status' && at(json, 'level') === 'error')
    return { op: 'error', text: printable(textAt(json, 'msg') ?? '', 200) };
  return op === undefined ? undefined : { op: 'other' };
}

function velocityText(msg: unknown): string | undefined {
  const read = readVelocity(msg);
  if (!read) return undefined;
  const { mps, radps, sidewaysMps, steeringRad } = read.velocity;
  if (read.type === ACKERMANN) return `${mps} m/s steering ${steeringRad} rad`;
  return `${mps} m/s ${radps} rad/s${sidewaysMps ? ` sideways ${sidewaysMps} m/s` : ''}`;
}

/** What is sent is a masked frame; a message that is received has already been taken out of its frame. */
export function describe(bytes: Uint8Array, direction: Direction): string {
  const control = controlFrameName(bytes);
  if (control) return control;
  const payload = (direction === 'tx' && payloadOf(bytes)) || asBuffer(bytes);
  const json = parseJson(payload);
  const op = textAt(json, 'op');
  if (op === undefined) return printable(payload.toString('latin1', 0, 200).split('\r')[0]!, 200);
  const detail = at(json, 'msg') ?? at(json, 'type');
  // Incoming text is shown as it came: a value nested deeply enough cannot be written out again.
  const rest =
    velocityText(at(detail, 'pose') ? at(detail, 'twist') : detail) ??
    (direction === 'tx' ? JSON.stringify(detail) : payload.toString('utf8', 0, 400));
  return printable([op, textAt(json, 'topic'), rest].join(' ').trim(), 200);
}

export function isRoutine(bytes: Uint8Array, direction: Direction): boolean {
  if (controlFrameName(bytes)) return true;
  if (direction === 'rx') return textAt(parseJson(bytes), 'op') === 'publish';
  return /subscribe$/.test(textAt(parseJson(payloadOf(bytes) ?? bytes), 'op') ?? '');
}
