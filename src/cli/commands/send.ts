import { messageOf, UsageError } from '../../base/errors.js';
import { decimal, inRange } from '../../base/range.js';
import { now, sleep, until } from '../../base/time.js';
import type { Client } from '../../client/client.js';
import { stopReport } from '../../client/recovery/report.js';
import { HALT_TEXT } from '../../client/wording.js';
import { devicesOf } from '../../config/devices.js';
import { loadSettings } from '../../config/load.js';
import type { Device, DeviceSettings } from '../../devices/device.js';
import type { Named } from '../../devices/index.js';
import type { ObstacleView } from '../../devices/obstacle-view.js';
import { deviceAmong, type ScriptCommand, readCommands } from '../../devices/script-commands.js';
import type { Motion } from '../../safety/supervisor.js';
import { type Invocation, textFlag } from '../invocation.js';
import { findController, type Wish } from '../join.js';
import { conclude, remark, say } from '../output.js';
import { reach, viewOf } from '../reach-device.js';
import { takeControl } from '../stated-limit.js';

const RENEW_MS = 50;
const MAX_SECONDS = 60;
const RESTART_TIMEOUT_MS = 5000;

function asUsage<T>(check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

async function sendOnce(client: Client, device: string, { command }: ScriptCommand): Promise<void> {
  say((await client.demand({ type: 'command', device, command, atMs: client.stamp() })) || 'accepted');
}

/** Keeps motion up for its time, as a console would. */
async function keepUp(
  client: Client,
  device: Device,
  motion: Motion | undefined,
  forMs: number,
): Promise<void> {
  let trouble: string | undefined;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => (trouble = `interrupted by ${signal}`));
  client.on('refusal', ({ text }) => (trouble ??= text));
  client.on(
    'halted',
    (_, why, by) => (trouble ??= HALT_TEXT[why] ?? `stopped early by ${by ?? 'another command'}`),
  );
  client.on('stopped', (by) => (trouble ??= `stopped early by ${by}`));
  client.on('note', (id, text, kind) => {
    if (id !== device.id) return;
    if (kind === 'info') remark(`(${text})`);
    else trouble ??= text;
  });
  const limitNow = (): ObstacleView['limit'] => {
    const { asked = {}, limit } = viewOf(client, device)?.obstacles ?? {};
    return Object.values(asked).some(Boolean) ? limit : undefined;
  };
  const told = new Set<string>();
  const endAt = now() + forMs;
  do {
    client.send({ type: 'alive', atMs: client.stamp() });
    if (motion)
      client.send({ type: 'intent', device: device.id, motion, press: 'send', atMs: client.stamp() });
    await sleep(Math.min(RENEW_MS, Math.max(0, endAt - now())));
    if (!client.open) trouble ??= 'the controller is gone';
    if (client.snapshot.mode !== 'armed') trouble ??= `stopped early: ${client.snapshot.cause}`;
    if (trouble) throw new Error(trouble);
    const limit = limitNow();
    if (limit?.share && !told.has(limit.why)) remark(`(${limit.text})`);
    if (limit?.share) told.add(limit.why);
  } while (now() < endAt);
  if (limitNow()?.share === 0) throw new Error(limitNow()!.text);
}

async function move(
  client: Client,
  device: Device,
  steps: readonly ScriptCommand[],
  forMs: number,
): Promise<void> {
  const { motion, restarts } = steps.at(-1)!;
  if (motion && 'forward' in motion) await client.demand({ type: 'select', device: device.id });
  await client.demand({ type: 'arm', atMs: client.stamp() });
  for (const step of steps) if (!step.motion) await sendOnce(client, device.id, step);
  if (!restarts) return keepUp(client, device, motion, forMs);
  const link = (): string => viewOf(client, device)!.link;
  await until(RESTART_TIMEOUT_MS / 5, () => link() !== 'live');
  if (!(await until(RESTART_TIMEOUT_MS, () => link() === 'live')))
    throw new Error('it did not come back after the reset');
}

/** The devices that a name may mean: the config's, or one that only a running controller knows. */
async function known(wish: Wish): Promise<(Named & { settings: DeviceSettings })[]> {
  const configured = devicesOf(wish.settings);
  if (configured.some(({ id }) => id === wish.device)) return configured;
  const running = await findController({ ...wish, harmless: true });
  running?.client.close();
  return running?.entry ? [running.entry] : configured;
}

export async function run({ flags, args: [name = '', ...text] }: Invocation): Promise<number> {
  const wish = { settings: loadSettings(flags), flags, device: name.toLowerCase() };
  const devices = await known(wish);
  const steps = asUsage(() =>
    readCommands(
      deviceAmong(name, devices),
      text.join(' '),
      devices.find(({ id }) => id === wish.device)!.settings,
    ),
  );
  const seconds = asUsage(() => inRange('--for', decimal(textFlag(flags, 'for') ?? '1'), 0.05, MAX_SECONDS));
  const mover = steps.find(({ kind }) => kind === 'held' || kind === 'motion');
  if (mover && !flags['arm'])
    throw new UsageError(`"${mover.command}" can move something; add --arm to allow that`);

  const harmless = steps.every(({ kind }) => kind === 'query' || kind === 'stop' || kind === 'estop');
  const { attachment, device } = await reach(
    { ...wish, harmless },
    steps.some(({ kind }) => kind !== 'query'),
  );
  const { client } = attachment;
  let failure: unknown;
  try {
    const { link, reason } = viewOf(client, device)!;
    if (mover && link !== 'live') throw new Error(reason);
    const control = mover && (await takeControl(client, wish.settings));
    if (control && !control.ok) throw new Error(control.text);
    if (mover) await move(client, device, steps, seconds * 1000);
    else for (const step of steps) await sendOnce(client, device.id, step);
  } catch (error) {
    failure = error;
  }
  const estop = steps.find(({ kind }) => kind === 'estop');
  // A command that failed ahead of the e-stop, or a controller that froze, must not cost it.
  if (estop && failure) {
    const cause = `${estop.command} command`;
    const replied = client.ask({ type: 'estop', cause });
    attachment.ensureEstop(cause);
    await replied;
  }
  const stopped = client.inControl || estop !== undefined;
  const ending = await attachment.leave('the send command ended');
  if (failure) remark(`roverdeck: ${device.title}: ${messageOf(failure)}`);
  // A controller of its own reports its stops as it ends; a shared one does not.
  const stops = ending.report.length === 0 && stopped ? stopReport(client.snapshot.devices).report : [];
  return conclude({ ...ending, report: [...stops, ...ending.report] }, remark) || (failure ? 1 : 0);
}
