import { once } from 'node:events';
import { messageOf, UsageError } from '../../base/errors.js';
import { TerminalWriter } from '../../base/terminal-writer.js';
import { printable } from '../../base/text.js';
import { until } from '../../base/time.js';
import { Attachment } from '../../client/attachment.js';
import type { Client } from '../../client/client.js';
import { ProgramRelay } from '../../client/program/relay.js';
import { devicesInUse, wantedRig } from '../../config/devices.js';
import { type Flags, loadSettings } from '../../config/load.js';
import type { Settings } from '../../config/schema.js';
import type { DeviceView } from '../../devices/status.js';
import { estopAnyway, unreadEstop } from '../estop-anyway.js';
import { type Invocation, textFlag } from '../invocation.js';
import { requireController } from '../join.js';
import { conclude, remark, sayOnStandardError } from '../output.js';
import { attachOrLaunch } from '../processes/launch.js';
import { requireLimit, takeControl } from '../stated-limit.js';

const LINKS_TIMEOUT_MS = 13_000;
const MAX_NAME = 40;
const MAX_UNREAD_COMPLAINTS = 16 * 1024;

/** The running controller that has the devices, or else one of its own. With none named, the only one running. */
async function attach(settings: Settings, flags: Flags): Promise<Attachment> {
  if (flags['socket'] || (devicesInUse(settings).length === 0 && !flags['sim']))
    return new Attachment((await requireController({ settings, flags })).client);
  const plan = {
    settings,
    rig: wantedRig(settings),
    recordFile: textFlag(flags, 'record'),
    guardAtOnce: true,
  };
  return attachOrLaunch(plan, { settings, flags });
}

async function join(
  { client, owned }: Attachment,
  name: string,
  arm: boolean,
  settings: Settings,
): Promise<void> {
  if (client.welcome.revision === undefined)
    throw new Error('the running controller is of an earlier release, which takes no programs; restart it');
  if (!arm) requireLimit(client, settings);
  client.send({ type: 'enrol', name });
  // Where somebody else may be driving, the program's e-stop must not wait for a link that is opening.
  if (!owned && !arm) return;
  const control = arm && (await takeControl(client, settings));
  if (control && !control.ok) throw new Error(control.text);
  const settled = ({ opening, link, stop }: DeviceView): boolean =>
    !opening && !(link === 'live' && stop?.delivery === 'pending');
  await until(LINKS_TIMEOUT_MS, () => !client.open || client.snapshot.devices.every(settled));
  if (!arm) return;
  await client.demand({ type: 'arm', atMs: client.stamp() });
  await client.demand({ type: 'allow', program: client.welcome.client, atMs: client.stamp() });
}

/** A write that waits for a stalled terminal would keep the program's e-stop from being read. */
function complainer(): (line: string) => void {
  const errors = process.stderr.isTTY ? new TerminalWriter(2) : process.stderr;
  return (line) => {
    if (errors.writableLength < MAX_UNREAD_COMPLAINTS) errors.write(`roverdeck: ${printable(line)}\n`);
  };
}

/** Resolves when the program has ended, or the controller has. */
async function carry(relay: ProgramRelay, client: Client): Promise<void> {
  const push = (chunk: Buffer): void => relay.push(chunk);
  process.stdin.on('data', push);
  const ended = once(process.stdin, 'end').then(
    () => relay.end(),
    () => {},
  );
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'].map(
    (signal) => new Promise((resolve) => process.on(signal, resolve)),
  );
  await Promise.race([ended, client.ended, ...signals]);
  process.stdin.pause().off('data', push);
}

/** `attached` is told of the controller as soon as there is one. */
async function serveProgram(flags: Flags, attached: (attachment: Attachment) => void): Promise<number> {
  const name = textFlag(flags, 'name') ?? `program ${process.pid}`;
  if (name.length > MAX_NAME) throw new UsageError(`--name must be at most ${MAX_NAME} characters`);
  const settings = loadSettings(flags);
  const attachment = await attach(settings, flags);
  attached(attachment);
  const { client } = attachment;
  if (client.snapshot.devices.some(({ simulated }) => simulated))
    remark('(some or all devices are SIMULATED)');
  remark(...(client.snapshot.warnings ?? []));
  const arm = flags['arm'] === true;
  let failure: string | undefined;
  let relay: ProgramRelay | undefined;
  try {
    await join(attachment, name, arm, settings);
    relay = new ProgramRelay(client, {
      output: process.stdout.isTTY ? new TerminalWriter() : process.stdout,
      lockstep: flags['lockstep'] === true,
      arm,
      ensureEstop: (cause) => attachment.ensureEstop(cause),
      complain: complainer(),
    });
    await carry(relay, client);
    if (!client.open) failure = 'the controller has ended';
  } catch (error) {
    failure = messageOf(error);
  }
  const ending = await attachment.leave(`${name} ended`);
  relay?.advice.sumUp();
  if (failure) remark(`roverdeck: ${failure}`);
  return conclude(ending, remark) || (failure ? 1 : 0);
}

/** For an e-stop that came after the controller was left. Simulators have ended with a controller of its own. */
async function estopAfterwards(attachment: Attachment, cause: string): Promise<void> {
  const { client, owned } = attachment;
  const rig = client.welcome.rig.filter(({ simulated }) => !(simulated && owned));
  if (rig.length > 0) remark(...(await attachment.estopDevices(cause, rig)).report);
}

export async function run(invocation: Invocation): Promise<number> {
  sayOnStandardError();
  let attachment: Attachment | undefined;
  try {
    return await serveProgram(invocation.flags, (joined) => (attachment = joined));
  } finally {
    const unread = !process.stdin.isTTY && !process.stdin.readableEnded;
    const cause = unread ? await unreadEstop(process.stdin) : undefined;
    if (cause !== undefined && attachment) await estopAfterwards(attachment, cause);
    else if (cause !== undefined && !invocation.flags['sim']) await estopAnyway(invocation);
  }
}
