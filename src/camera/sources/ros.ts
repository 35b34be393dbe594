/** A `CompressedImage` topic over rosbridge. The connection is its own, so no command ever queues behind a frame. */
import { createRequire } from 'node:module';
import type * as Ws from 'ws';
import { codeOf } from '../../base/errors.js';
import { printable } from '../../base/text.js';
import { sharedNow } from '../clock.js';
import { MAX_FRAME_BYTES, TOO_MANY_BYTES } from '../jpeg.js';
import { connectionProblem, refuseStatus, type Sink, type Source, splitLogin } from './source.js';

const DEFAULT_PORT = '9090';
const PING_EVERY_MS = 100;
const PATIENCE_MS = 3000;
/** Base64 takes four bytes for three. */
const MAX_MESSAGE_BYTES = 1.5 * MAX_FRAME_BYTES;

interface Message {
  readonly op?: unknown;
  readonly level?: unknown;
  readonly msg?: { readonly data?: unknown; readonly header?: { readonly stamp?: unknown } } | null;
}

function parse(payload: Buffer): Message {
  try {
    return (JSON.parse(String(payload)) as Message | null) ?? {};
  } catch {
    return {};
  }
}

/** Reads the bridge's messages. `sentAfterMs` is the earliest that one can have left it. */
function rosReader(sink: Sink, last: { stamp: string }): (payload: Buffer, sentAfterMs: number) => void {
  return (payload, sentAfterMs) => {
    const { op, level, msg } = parse(payload);
    if (op === undefined) return sink.failed('is not rosbridge; check the port');
    if (op === 'fragment') return sink.trouble("cuts frames up; raise the bridge's max_message_size");
    if (op === 'status' && level === 'error' && typeof msg === 'string')
      return sink.trouble(`says: ${printable(msg, 200)}`);
    if (op !== 'publish') return;
    const { data, header } = msg ?? {};
    if (typeof data !== 'string' && !Array.isArray(data))
      return sink.trouble('its topic is not a CompressedImage; name the one that ends in /compressed');
    // A frame that is published again is no newer. Some drivers leave every stamp at zero.
    const stamp = JSON.stringify(header?.stamp ?? 0);
    if (stamp === last.stamp && /[1-9]/.test(stamp)) return;
    last.stamp = stamp;
    const image = typeof data === 'string' ? Buffer.from(data, 'base64') : Buffer.from(data);
    sink.shot({ image, bornAtMs: sentAfterMs });
  };
}

/** Without `topic`, the URL's path is the topic. */
export function rosSource(address: string, topic: string | undefined, maxFps: number): Source {
  const { url, headers } = splitLogin(address);
  const subscription = {
    op: 'subscribe',
    topic: topic ?? url.pathname,
    type: 'sensor_msgs/CompressedImage',
    throttle_rate: Math.floor(1000 / maxFps),
    queue_length: 1,
  };
  if (topic === undefined) url.pathname = '/';
  if (!/^[^/]*\/\/[^/?]*:\d+([/?]|$)/.test(address)) url.port = DEFAULT_PORT;
  const { WebSocket } = createRequire(import.meta.url)('ws') as typeof Ws;
  // It outlasts a connection, since a latched topic greets each new one with its last frame.
  const last = { stamp: '' };

  function open(sink: Sink, signal: AbortSignal): void {
    const socket = new WebSocket(url, { headers, maxPayload: MAX_MESSAGE_BYTES, perMessageDeflate: false });
    const read = rosReader(sink, last);
    // A pong queues behind the frames. So whatever comes while one is awaited may be as old as its ping.
    // Stamps would not do here, since simulated time can run at any speed.
    let pingedAtMs: number | undefined;
    const pinging = setInterval(() => {
      if (pingedAtMs !== undefined || socket.readyState !== socket.OPEN) return;
      pingedAtMs = sharedNow();
      socket.ping();
    }, PING_EVERY_MS);
    const silence = `nothing comes on ${printable(subscription.topic, 80)}; check the topic`;
    const waiting = setTimeout(
      () => socket.readyState === socket.OPEN && sink.failed(silence),
      PATIENCE_MS - PING_EVERY_MS,
    );
    socket
      .on('open', () => socket.send(JSON.stringify(subscription)))
      .on('pong', () => (pingedAtMs = undefined))
      .on('message', (payload: Buffer) => {
        clearTimeout(waiting);
        read(payload, pingedAtMs ?? sharedNow());
      })
      .on('unexpected-response', (_, { statusCode = 0 }) =>
        statusCode === 200 ? sink.failed('is not rosbridge; check the port') : refuseStatus(sink, statusCode),
      )
      .on('error', (error) =>
        sink.failed(
          codeOf(error) === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH' ? TOO_MANY_BYTES : connectionProblem(error),
        ),
      )
      .on('close', () => sink.failed("closed the connection; see the bridge's log"));
    signal.addEventListener('abort', () => {
      clearInterval(pinging);
      clearTimeout(waiting);
      socket.terminate();
    });
  }
  return { patienceMs: PATIENCE_MS, open };
}
