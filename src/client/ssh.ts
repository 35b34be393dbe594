/** Reaches a controller on another machine: ssh runs `roverdeck bridge` there, which relays its socket. */
import { spawn } from 'node:child_process';
import { Duplex, type Readable, type Writable } from 'node:stream';
import { messageOf, UsageError } from '../base/errors.js';
import { printable } from '../base/text.js';
import { Attachment } from './attachment.js';
import { Client } from './client.js';
import { encodeMessage, MAX_NOTICE_BYTES, notice, type Notice, readMessages, type Rig } from './messages.js';
import { rescue } from './rescue.js';
import type { Snapshot } from './snapshot.js';
import { dialSocket } from './sockets.js';

/** Long enough to type a password. */
const LOGIN_TIMEOUT_MS = 120_000;
const MAX_UNSENT_BYTES = 256 * 1024;

const quote = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;

export async function attachThroughSsh(
  host: string,
  remoteCommand: string,
  socket: string | undefined,
): Promise<Attachment> {
  if (host.startsWith('-'))
    throw new UsageError(`--ssh takes a host, such as robot or pi@robot, got "${host}"`);
  const command = `${remoteCommand} bridge${socket === undefined ? '' : ` --socket ${quote(socket)}`}`;
  const ssh = spawn('ssh', ['-T', '-C', '-o', 'ServerAliveInterval=5', '--', host, command]);
  let complaint = '';
  ssh.stderr.on('data', (chunk: Buffer) => (complaint = (complaint + String(chunk)).slice(-1000)));
  ssh.stdin.on('error', () => {});
  ssh.on('error', (error) => (complaint = `cannot run ssh (${messageOf(error)}); install OpenSSH's client`));
  const lastWords = (): string => printable(complaint.trim().split('\n').at(-1)!.trim());

  const stream = new Duplex({
    read() {},
    write: (chunk: Buffer, _, done) => void ssh.stdin.write(chunk, () => done()),
    destroy(error, done) {
      ssh.kill();
      done(error);
    },
  });
  ssh.stdout.on('data', (chunk) => stream.push(chunk));
  ssh.on('close', () => stream.destroy());

  const client = await new Client(stream).greet(false, LOGIN_TIMEOUT_MS).catch((error: unknown) => {
    const fix = /not found/.test(complaint) ? '; give its path with --remote-command' : '';
    throw new Error(`${host}: ${lastWords() || messageOf(error)}${fix}`);
  });
  return new Attachment(client, {
    whyLinkEnded: () => `the ssh link ended${lastWords() && ` (${lastWords()})`}`,
  });
}

/** The far end. It stands beside the devices, so it is the one to stop them if the controller dies. */
export async function bridge(path: string, input: Readable, output: Writable): Promise<void> {
  const socket = await dialSocket(path);
  let rig: Rig = [];
  let last: Snapshot | undefined;
  let expected = false;
  const relay = (message: Notice): Promise<unknown> =>
    new Promise((resolve) => output.write(encodeMessage(message), resolve));
  const hangUp = (): void => {
    expected = true;
    socket.destroy();
  };
  readMessages(socket, notice, MAX_NOTICE_BYTES, (message) => {
    if (message?.type === 'welcome') rig = message.rig;
    if (message?.type === 'state') last = message.snapshot;
    if (message?.type === 'bye') expected = true;
    const skippable = message?.type === 'state' || message?.type === 'frames';
    if (message && output.writableLength <= (skippable ? 0 : MAX_UNSENT_BYTES)) void relay(message);
  });
  input.pipe(socket, { end: false });
  input.on('end', hangUp).on('error', hangUp);
  output.on('error', hangUp);
  await new Promise((resolve) => socket.on('error', () => {}).on('close', resolve));
  if (!expected) await relay({ type: 'bye', reason: 'the controller died', ...(await rescue(rig, last)) });
}
