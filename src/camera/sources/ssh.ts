/** A camera that only the robot can reach. An ssh of its own runs the relay there, apart from the one that drives. */
import { messageOf } from '../../base/errors.js';
import { readMessages } from '../../client/protocol/messages.js';
import { type Host, Ssh } from '../../client/ssh/ssh.js';
import type { CameraSettings } from '../../config/camera.js';
import { sharedNow } from '../clock.js';
import type { Extent } from '../drawing/pixels.js';
import { MAX_FRAME_BYTES, TOO_MANY_BYTES } from '../jpeg.js';
import { fromRelay, MAX_LINE_BYTES, type ToRelay } from '../link/relay-messages.js';
import { REFUSED_RETRY_MS, type Sink, type Source } from './source.js';

const NO_LOGIN = /Permission denied|Host key verification failed|Too many authentication failures/;

function explainEnd(ssh: Ssh, sink: Sink): void {
  const words = ssh.lastWords;
  if (NO_LOGIN.test(words))
    sink.failed(
      'needs an ssh login that asks nothing; use a key with ssh-agent, or ControlMaster',
      REFUSED_RETRY_MS,
    );
  else if (words.includes('unknown command'))
    sink.failed('needs a newer roverdeck on the robot', REFUSED_RETRY_MS);
  else sink.failed(`its ssh link ended${words && ` (${words})`}`);
}

/** `wanted` gives the most pixels that can be shown, before any turning. */
export function sshSource(target: Host, camera: CameraSettings, wanted: () => Extent): Source {
  function open(sink: Sink, signal: AbortSignal): void {
    // The screen is in use, so ssh cannot ask for a password.
    const ssh = new Ssh(target, ['camera-relay'], { prompts: false, shared: true });
    const send = (message: ToRelay): unknown => ssh.stdin.write(`${JSON.stringify(message)}\n`);
    const saving: { resolve(path: string): void; reject(error: Error): void }[] = [];
    const saver = (serial: number) => (recording: string) =>
      new Promise<string>((resolve, reject) => {
        if (signal.aborted) return reject(new Error('its ssh link has ended'));
        saving.push({ resolve, reject });
        send({ type: 'save', serial, recording });
      });
    let frame = '';
    // The URL goes this way because a command line can be read by others.
    send({ type: 'start', camera });
    // Lines that are not the relay's come from login scripts.
    readMessages(ssh.stdout, fromRelay, MAX_LINE_BYTES, (message) => {
      if (!message) return;
      sink.alive();
      switch (message.type) {
        case 'ping':
          return void send({ type: 'pong', sentMs: message.sentMs, atMs: sharedNow(), ...wanted() });
        case 'piece':
          frame = (message.first ? '' : frame) + message.data;
          return void (frame.length > 1.5 * MAX_FRAME_BYTES && sink.failed(TOO_MANY_BYTES));
        case 'frame': {
          const bornAtMs = Math.min(message.bornAtMs, sharedNow());
          return sink.shot({ image: Buffer.from(frame, 'base64'), bornAtMs, save: saver(message.serial) });
        }
        case 'trouble':
          return sink.trouble(message.text);
        case 'saved':
          return message.ok
            ? saving.shift()?.resolve(message.text)
            : saving.shift()?.reject(new Error(message.text));
      }
    });
    ssh.closed.then(
      () => explainEnd(ssh, sink),
      (error: unknown) => sink.failed(messageOf(error)),
    );
    signal.addEventListener('abort', () => {
      ssh.hangUp();
      for (const waiting of saving) waiting.reject(new Error('its ssh link has ended'));
    });
  }
  return { patienceMs: 10_000, open };
}
