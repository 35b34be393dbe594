/** The near end of `attach --ssh`: ssh runs `roverdeck bridge` on the robot, which relays its socket. */
import { Duplex, PassThrough } from 'node:stream';
import { messageOf } from '../../base/errors.js';
import { printable, printableValue } from '../../base/text.js';
import { within } from '../../base/time.js';
import { Attachment } from '../attachment.js';
import { Client } from '../client.js';
import { estopHost } from './fleet.js';
import { encodeMessage, MAX_NOTICE_BYTES, notice, readMessages } from '../protocol/messages.js';
import type { Report } from '../recovery/report.js';
import { type Host, skipNoise, Ssh, withoutEscapes } from './ssh.js';

/** Long enough to type a password. */
const LOGIN_TIMEOUT_MS = 120_000;
/** What ssh says just before it fails goes into the error. What it says and then waits on is shown. */
const SHOW_AFTER_MS = 500;
const ESTOP_TIMEOUT_MS = 6000;
const FIRST_MESSAGES = ['{"type":"welcome"', '{"type":"bye"'];

/** Shows what ssh says while it logs in, such as a banner or a request to touch a key. */
function showLogin(ssh: Ssh, show: (line: string) => void): (failed: boolean) => void {
  let held = '';
  let timer: NodeJS.Timeout | undefined;
  const flush = (keepLast: boolean): void => {
    const lines = withoutEscapes(held)
      .split(/\r?\n/)
      .filter((line) => line.trim() !== '');
    held = '';
    clearTimeout(timer);
    timer = undefined;
    for (const line of keepLast ? lines.slice(0, -1) : lines) show(printable(line.trimEnd()));
  };
  const hold = (text: string): void => {
    held = (held + text).slice(-MAX_NOTICE_BYTES);
    timer ??= setTimeout(
      () => setImmediate(() => ssh.child.exitCode === null && flush(false)),
      SHOW_AFTER_MS,
    );
  };
  ssh.stderr.on('data', hold);
  return (failed) => {
    ssh.stderr.off('data', hold);
    flush(failed);
  };
}

/** The bridge outlasts the controller, and answers each later e-stop with another goodbye. */
async function estopThroughBridge(
  ssh: Ssh,
  afterwards: PassThrough,
  cause: string,
): Promise<Report | undefined> {
  const answered = new Promise<Report>((resolve) => {
    readMessages(
      afterwards,
      notice,
      MAX_NOTICE_BYTES,
      (message) => message?.type === 'bye' && resolve(message),
    );
  });
  ssh.stdin.write(encodeMessage({ type: 'estop', cause }));
  const report = await within(ESTOP_TIMEOUT_MS, Promise.race([answered, ssh.closed.then(() => undefined)]));
  afterwards.removeAllListeners('data');
  return report;
}

/** For a login that runs behind a screen which is already up. */
export interface Background {
  /** How this client is named to the controller. */
  readonly name: string;
  /** Names the askpass program that takes ssh's questions. */
  readonly env: NodeJS.ProcessEnv;
  /** All that the far end sends goes through it. */
  readonly filter: Duplex;
  /** Gives up a login that is still under way. */
  readonly signal: AbortSignal;
}

/** `choice` holds the flags that choose a controller there. */
export async function attachThroughSsh(
  target: Host,
  choice: readonly string[],
  show: (line: string) => void,
  background?: Background,
): Promise<Attachment> {
  const args = ['bridge', ...choice];
  // A shared connection may be dead, or busy with a copy that a stop would queue behind.
  const ssh = new Ssh(target, args, { prompts: true, shared: false, env: background?.env });
  const endLogin = showLogin(ssh, show);
  const stream = new Duplex({
    read() {},
    write: (chunk: Buffer, _, done) => void ssh.stdin.write(chunk, () => done()),
  });
  const afterwards = new PassThrough().resume();
  (background ? ssh.stdout.pipe(background.filter) : ssh.stdout).on(
    'data',
    skipNoise(FIRST_MESSAGES, (bytes) => (stream.destroyed ? afterwards : stream).push(bytes)),
  );
  void ssh.closed.then(() => stream.destroy());

  const client = new Client(stream);
  if (background) client.name = background.name;
  const giveUp = (): void => ssh.hangUp();
  background?.signal.addEventListener('abort', giveUp);
  // The socket's schemas clean all other text, but leave telemetry and settings as they come.
  client.on('state', () => {
    for (const device of client.snapshot.devices) device.telemetry = printableValue(device.telemetry);
  });
  // The fleet console holds the e-stop for every robot, so a full controller must let it in.
  const greeted = client.greet(false, LOGIN_TIMEOUT_MS, background !== undefined);
  await greeted
    .finally(() => background?.signal.removeEventListener('abort', giveUp))
    .catch((error: unknown) => {
      ssh.hangUp();
      endLogin(true);
      throw new Error(`${target.host}: ${ssh.lastWords || messageOf(error)}`);
    });
  endLogin(false);
  client.welcome = printableValue(client.welcome);
  ssh.complaint = '';
  const anew = async (): Promise<Report> => {
    const { ok, text } = await estopHost(target, false);
    return { ok, report: [text] };
  };
  return new Attachment(client, {
    remote: {
      host: target,
      whyEnded: () => `the ssh link ended${ssh.lastWords && ` (${ssh.lastWords})`}`,
      estop: async (cause) => (await estopThroughBridge(ssh, afterwards, cause)) ?? anew(),
      close: () => ssh.hangUp(),
    },
  });
}
