/** The far end of `attach --ssh`. It stands beside the devices, so it acts for the console if the controller cannot. */
import type { Readable, Writable } from 'node:stream';
import { until } from '../../base/time.js';
import { Attachment } from '../attachment.js';
import { Client } from '../client.js';
import {
  encodeMessage,
  MAX_REQUEST_BYTES,
  type Notice,
  readMessages,
  request,
} from '../protocol/messages.js';
import { dialSocket } from '../protocol/sockets.js';

const MAX_UNSENT_BYTES = 256 * 1024;
/** How long an e-stop that came just before the hang-up gets to show in the state. */
const LAST_ESTOP_MS = 1000;

/** Relays until the console hangs up. */
export async function bridge(path: string, input: Readable, output: Writable): Promise<void> {
  const socket = await dialSocket(path);
  // The console does the talking, and this client only listens in.
  const client = new Client(socket, path);
  let attachment: Attachment | undefined;
  let hungUp = false;
  const relay = (message: Notice): void => {
    const skippable = message.type === 'state' || message.type === 'frames' || message.type === 'scan';
    if (!hungUp && output.writableLength <= (skippable ? 0 : MAX_UNSENT_BYTES))
      output.write(encodeMessage(message));
  };
  client.on('notice', (message) => {
    if (message.type === 'state')
      attachment ??= new Attachment(client, { concluded: (ending) => relay({ type: 'bye', ...ending }) });
    if (message.type !== 'bye' || !attachment) relay(message);
  });
  input.on('data', (chunk: Buffer) => {
    if (socket.writable && socket.writableLength < MAX_UNSENT_BYTES) socket.write(chunk);
  });
  readMessages(input, request, MAX_REQUEST_BYTES, (message) => {
    // An e-stop that this end has to carry out is in the console's name.
    if (message?.type === 'hello') client.name = message.name;
    if (message?.type === 'estop') attachment?.ensureEstop(message.cause);
  });

  await new Promise<void>((resolve) => {
    input.on('end', resolve).on('error', () => resolve());
    output.on('error', () => resolve());
    void client.ended.then(() => attachment ?? output.write('', () => resolve()));
  });
  hungUp = true;
  await until(LAST_ESTOP_MS, () => !attachment?.estopPending);
  client.close();
  await attachment?.ended;
}
