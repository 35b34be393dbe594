/** The far end of `attach --ssh`. It stands beside the devices, so it acts for the console if the controller cannot. */
import type { Readable, Writable } from 'node:stream';
import { now } from '../../base/time.js';
import {
  encodeMessage,
  MAX_NOTICE_BYTES,
  MAX_REQUEST_BYTES,
  notice,
  type Notice,
  type NoticeOf,
  readMessages,
  request,
} from '../protocol/messages.js';
import { afterDeath, type Ending, ESTOP_GRACE_MS, estopRig, killUnlessHeard } from '../recovery/rescue.js';
import { dialSocket } from '../protocol/sockets.js';

const MAX_UNSENT_BYTES = 256 * 1024;

/** Relays until the console hangs up. */
export async function bridge(path: string, input: Readable, output: Writable): Promise<void> {
  const socket = await dialSocket(path);
  let welcome: NoticeOf<'welcome'> | undefined;
  let reason: string | undefined;
  /** The cause of an e-stop that nobody is known to have acted on. */
  let estop: string | undefined;
  let heardAt = now();
  let hungUp = false;
  let wake = (): void => {};
  const peer = {
    get open() {
      return !socket.destroyed;
    },
    get silentMs() {
      return now() - heardAt;
    },
  };
  const relay = (message: Notice): Promise<unknown> =>
    new Promise((resolve) => output.write(encodeMessage(message), resolve));
  const conclude = async (ending: Ending): Promise<void> => {
    reason = ending.reason;
    if (!hungUp) await relay({ type: 'bye', ...ending });
  };

  readMessages(socket, notice, MAX_NOTICE_BYTES, (message) => {
    heardAt = now();
    if (message?.type === 'welcome') welcome = message;
    if (message?.type === 'state' && message.snapshot.mode === 'estop') estop = undefined;
    if (message?.type === 'bye') reason = message.reason;
    const skippable = message?.type === 'state' || message?.type === 'frames';
    if (message && output.writableLength <= (skippable ? 0 : MAX_UNSENT_BYTES)) void relay(message);
  });
  input.on('data', (chunk: Buffer) => {
    if (socket.writable && socket.writableLength < MAX_UNSENT_BYTES) socket.write(chunk);
  });
  readMessages(input, request, MAX_REQUEST_BYTES, (message) => {
    if (message?.type !== 'estop' || !welcome) return;
    estop = message.cause;
    killUnlessHeard(welcome.pid, peer, ESTOP_GRACE_MS);
    wake();
  });
  const hangUp = (): void => {
    hungUp = true;
    // An e-stop just before the hang-up is still seen through.
    setTimeout(() => socket.destroy(), estop === undefined ? 0 : 1000);
    wake();
  };
  input.on('end', hangUp).on('error', hangUp);
  output.on('error', hangUp);

  await new Promise((resolve) => socket.on('error', () => {}).on('close', resolve));
  if (!welcome) return;
  if (reason === undefined && !hungUp) {
    const missed = estop;
    const ending = await afterDeath(welcome, missed);
    if (missed !== undefined) estop = undefined;
    await conclude(ending);
  }
  while (!hungUp || estop !== undefined) {
    if (estop === undefined) await new Promise<void>((resolve) => (wake = resolve));
    if (estop === undefined) continue;
    const report = await estopRig(welcome.rig, estop);
    estop = undefined;
    await conclude({ reason: reason ?? 'the controller died', ...report });
  }
}
