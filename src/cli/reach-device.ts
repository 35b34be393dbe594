/** Gets a script to a device: through the controller that has it, or else through one of its own. */
import { UsageError } from '../base/errors.js';
import { until } from '../base/time.js';
import { Attachment } from '../client/attachment.js';
import type { Client } from '../client/client.js';
import { among, GREETING_TIMEOUT_MS } from '../client/recovery/owners.js';
import type { DeviceView } from '../client/protocol/snapshot.js';
import { findControllers } from '../client/protocol/sockets.js';
import { devicesInUse, devicesOf, entryFor } from '../config/devices.js';
import type { Flags } from '../config/load.js';
import { type Settings, tableOf } from '../config/schema.js';
import type { Device } from '../devices/device.js';
import { chooseSocket, dial, severalControllers } from './find-controller.js';
import { textFlag } from './invocation.js';
import { remark } from './output.js';
import { attachOrLaunch } from './processes/launch.js';

const LINK_TIMEOUT_MS = 3000;

export function viewOf(client: Client, device: Device): DeviceView | undefined {
  return client.snapshot.devices.find(({ id }) => id === device.id);
}

/** Whether a controller has the device that the settings name. With none named, any of its kind will do. */
async function has(
  { welcome }: Client,
  { id }: Pick<Device, 'id'>,
  address: string | undefined,
): Promise<boolean> {
  const theirs = welcome.rig.filter((entry) => entry.id === id);
  if (address === undefined) return theirs.length > 0;
  if (address === 'sim') return theirs.some(({ simulated }) => simulated);
  return (await among([{ id, simulated: false, settings: { address } }], theirs)).length > 0;
}

/** Whether it has every device that the settings give an address. */
export async function hasNamed(client: Client, settings: Settings): Promise<boolean> {
  const named = devicesInUse(settings);
  const found = named.map(({ id, settings }) => has(client, { id }, settings.address));
  return (await Promise.all(found)).every(Boolean);
}

/** The running controller that has this device. `--socket` outranks an address from the config. */
export async function controllerWith(
  device: Device,
  settings: Settings,
  flags: Flags,
): Promise<Client | undefined> {
  const chosen = flags['socket'] !== undefined;
  const configured =
    chosen && flags[device.id] === undefined ? undefined : tableOf(settings, device.id).address;
  const address = configured ?? (flags['sim'] ? 'sim' : undefined);
  const paths = chosen ? [await chooseSocket(settings)] : await findControllers();
  const greetings = await Promise.allSettled(
    paths.map(async (path) => {
      const client = await (await dial(path)).greet(true, GREETING_TIMEOUT_MS);
      if (await has(client, device, address)) return [{ path, client }];
      client.close();
      return [];
    }),
  );
  const matches = greetings.flatMap((greeting) => (greeting.status === 'fulfilled' ? greeting.value : []));
  if (matches.length > 1) throw severalControllers(matches.map(({ path }) => path));
  // One that did not answer may hold this device, and its gate must not be bypassed.
  const unanswered = greetings.find((greeting) => greeting.status === 'rejected');
  if (matches.length === 0 && unanswered) throw unanswered.reason;
  return matches[0]?.client;
}

/** Resolves once the link is live or has plainly failed. `record` is whether a controller of its own would. */
export async function reach(
  device: Device,
  settings: Settings,
  flags: Flags,
  record: boolean,
): Promise<Attachment> {
  const running = await controllerWith(device, settings, flags);
  const attachment = running ? new Attachment(running) : await launchFor(device, settings, flags, record);
  const view = (): DeviceView => viewOf(attachment.client, device)!;
  const settleMs = tableOf(settings, device.id).settle_ms ?? 0;
  // A stop that an earlier controller left owing goes first, and the device refuses motion until it has arrived.
  const paying = ({ link, stop }: DeviceView): boolean =>
    link === 'live' && (stop?.delivery === 'pending' || stop?.delivery === 'undelivered');
  await until(
    LINK_TIMEOUT_MS + settleMs,
    () => !view().opening && view().link !== 'waiting' && (!!running || !paying(view())),
  );
  remark(...(attachment.client.snapshot.warnings ?? []));
  if (running && (flags['record'] || flags['no-record']))
    remark('(the running controller decides what is recorded)');
  if (view().simulated) remark(`(${device.title} is SIMULATED)`);
  return attachment;
}

function launchFor(device: Device, settings: Settings, flags: Flags, record: boolean): Promise<Attachment> {
  const rig = devicesOf(settings)
    .filter(({ id }) => id === device.id)
    .map(entryFor);
  if (rig.length === 0 || (tableOf(settings, device.id).address === undefined && !flags['sim'])) {
    throw new UsageError(
      `no running controller has a ${device.title}, and it has no address; give --${device.id}, or set it in the config`,
    );
  }
  const recordFile = textFlag(flags, 'record');
  const recording = {
    ...settings.recording,
    enabled: settings.recording.enabled && (record || recordFile !== undefined),
  };
  const plan = { settings: { ...settings, recording, controller: {} }, rig, recordFile, guardAtOnce: record };
  return attachOrLaunch(plan, true);
}
