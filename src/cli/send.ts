import { loadSettings } from '../config/load.js';
import { tableOf } from '../config/schema.js';
import type { Client } from '../controller/client.js';
import type { Request } from '../controller/messages.js';
import { stopReport } from '../controller/report.js';
import type { Command, Device, DeviceSettings } from '../devices/device.js';
import { deviceNamed, DEVICES } from '../devices/index.js';
import { words } from '../devices/words.js';
import { messageOf, UsageError } from '../errors.js';
import { decimal, inRange } from '../range.js';
import type { Motion } from '../safety/supervisor.js';
import { suggest } from '../text.js';
import { now, sleep } from '../time.js';
import { type Invocation, textFlag } from './command.js';
import { conclude, remark, say } from './output.js';
import { reach, viewOf } from './reach.js';

const RENEW_MS = 50;
const MAX_SECONDS = 60;

interface Order extends Command {
  readonly command: string;
  readonly motion?: Motion;
}

function asUsage<T>(check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

function readOrder(device: Device, command: string, settings: DeviceSettings): Order {
  const [verb, forward, turn, ...rest] = words(command);
  if (verb === 'drive' && device.vehicle && rest.length === 0) {
    const motion = {
      forward: inRange('FORWARD', decimal(forward), -1, 1),
      turn: inRange('TURN', decimal(turn), -1, 1),
    };
    return { kind: 'held', command, motion };
  }
  const { kind } = device.parse(command, settings);
  return { kind, command, ...(kind === 'held' ? { motion: { command } } : {}) };
}

async function must(client: Client, request: Request): Promise<string> {
  const { ok, text } = await client.ask(request);
  if (!ok) throw new Error(text);
  return text;
}

/** Arms, sets the motion going, and keeps it up for its time as a console would. */
async function move(
  client: Client,
  device: string,
  { command, motion }: Order,
  forMs: number,
): Promise<void> {
  let trouble: string | undefined;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => (trouble = `interrupted by ${signal}`));
  await must(client, { type: 'take', force: false });
  if (motion && 'forward' in motion) await must(client, { type: 'select', device });
  await must(client, { type: 'arm', atMs: client.stamp() });
  client.on('refusal', (text) => (trouble ??= text));
  client.on('log', ({ level, text }) => {
    const ours = text.startsWith('Stopped') || text.startsWith(`${deviceNamed(device)!.title}:`);
    if (level === 'warn' && ours) trouble ??= text;
  });

  const endAt = now() + forMs;
  if (!motion)
    say((await must(client, { type: 'command', device, command, atMs: client.stamp() })) || 'accepted');
  do {
    client.send({ type: 'alive', atMs: client.stamp() });
    if (motion) client.send({ type: 'intent', device, motion, press: 'send', atMs: client.stamp() });
    await sleep(Math.min(RENEW_MS, Math.max(0, endAt - now())));
    if (!client.open) trouble ??= 'the controller is gone';
    if (client.snapshot.mode !== 'armed') trouble ??= `stopped early: ${client.snapshot.cause}`;
    if (trouble) throw new Error(trouble);
  } while (now() < endAt);
}

export async function run({ flags, args: [id = '', ...text] }: Invocation): Promise<number> {
  const device = deviceNamed(id.toLowerCase());
  if (!device)
    throw new UsageError(
      `unknown device "${id}"; ${suggest(
        id,
        DEVICES.map((known) => known.id),
      )}`,
    );
  const settings = loadSettings(flags);
  const order = asUsage(() => readOrder(device, text.join(' '), tableOf(settings, device.id)));
  const seconds = asUsage(() => inRange('--for', decimal(textFlag(flags, 'for') ?? '1'), 0.05, MAX_SECONDS));
  const moves = order.kind === 'held' || order.kind === 'motion';
  if (moves && !flags['arm'])
    throw new UsageError(`"${order.command}" can move something; add --arm to allow that`);

  const attachment = await reach(device, settings, flags, order.kind !== 'query');
  const { client } = attachment;
  let failure: unknown;
  try {
    const { link, reason } = viewOf(client, device)!;
    if (moves && link !== 'live') throw new Error(reason);
    if (moves) await move(client, device.id, order, seconds * 1000);
    else
      say(
        (await must(client, {
          type: 'command',
          device: device.id,
          command: order.command,
          atMs: client.stamp(),
        })) || 'accepted',
      );
  } catch (error) {
    failure = error;
  }
  const ending = await attachment.leave('the send command ended');
  if (failure) remark(`roverdeck: ${device.title}: ${messageOf(failure).replace(`${device.title}: `, '')}`);
  const stops =
    ending.report.length === 0 && (moves || order.kind === 'estop')
      ? stopReport(client.snapshot.devices).report
      : [];
  return conclude({ ...ending, report: [...stops, ...ending.report] }, remark) || (failure ? 1 : 0);
}
