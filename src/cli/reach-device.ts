/** Gets a script to a device: through the controller that has it, or else through one of its own. */
import { UsageError } from '../base/errors.js';
import { until } from '../base/time.js';
import { Attachment } from '../client/attachment.js';
import type { Client } from '../client/client.js';
import type { DeviceView } from '../client/protocol/snapshot.js';
import { devicesOf, entryFor } from '../config/devices.js';
import type { Device } from '../devices/device.js';
import { deviceOf, titleOf } from '../devices/index.js';
import { compare } from './agreement.js';
import { textFlag } from './invocation.js';
import { findController, type Wish } from './join.js';
import { remark } from './output.js';
import { launch } from './processes/launch.js';

const LINK_TIMEOUT_MS = 3000;

export interface Reached {
  readonly attachment: Attachment;
  /** Under the name that the controller has for it. */
  readonly device: Device;
}

export function viewOf(client: Client, device: Pick<Device, 'id'>): DeviceView | undefined {
  return client.snapshot.devices.find(({ id }) => id === device.id);
}

/** Resolves once the link is live or has plainly failed. `record` is whether a controller of its own would. */
export async function reach(wish: Wish & { device: string }, record: boolean): Promise<Reached> {
  const running = await findController(wish);
  const attachment = running ? new Attachment(running.client) : await launchFor(wish, record);
  // A launch that lost the race for the device has joined the winner, which may have another name for it.
  const { rig } = attachment.client.welcome;
  const entry = (running ?? (await compare(wish, { rig, robot: undefined }))).entry!;
  const view = (): DeviceView => viewOf(attachment.client, entry)!;
  // A stop that an earlier controller left owing goes first, and the device refuses motion until it has arrived.
  const paying = ({ link, stop }: DeviceView): boolean =>
    link === 'live' && (stop?.delivery === 'pending' || stop?.delivery === 'undelivered');
  // Such a stop may open the port once more, with the settings that it was recorded with.
  await until(
    (view().stop ? 2 : 1) * (LINK_TIMEOUT_MS + (entry.settings.settle_ms ?? 0)),
    () => !view().opening && view().link !== 'waiting' && (!!running || !paying(view())),
  );
  remark(...(attachment.client.snapshot.warnings ?? []));
  if (running && (wish.flags['record'] || wish.flags['no-record']))
    remark('(the running controller decides what is recorded)');
  if (view().simulated) remark(`(${titleOf(entry.id)} is SIMULATED)`);
  return { attachment, device: deviceOf(entry)! };
}

function launchFor(wish: Wish & { device: string }, record: boolean): Promise<Attachment> {
  const { settings, flags, device } = wish;
  const wanted = devicesOf(settings).find(({ id }) => id === device);
  if (!wanted || (wanted.settings.address === undefined && !flags['sim'])) {
    const robot = settings.robot === undefined ? '' : ` of robot ${settings.robot}`;
    const fix = wanted
      ? `give --${device}, or set it in the config`
      : `add [devices.${device}] to the config`;
    throw new UsageError(
      `no running controller${robot} has a ${titleOf(device)}, and it has no address; ${fix}`,
    );
  }
  const recordFile = textFlag(flags, 'record');
  const recording = {
    ...settings.recording,
    enabled: settings.recording.enabled && (record || recordFile !== undefined),
  };
  const own = { ...settings, recording, controller: {} };
  return launch({ settings: own, rig: [entryFor(wanted)], recordFile, guardAtOnce: record }, wish);
}
