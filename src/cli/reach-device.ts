/** Gets a script to a device: through the controller that has it, or else through one of its own. */
import { existsSync, realpathSync } from 'node:fs';
import { UsageError } from '../base/errors.js';
import { until } from '../base/time.js';
import { Attachment } from '../client/attachment.js';
import type { Client } from '../client/client.js';
import type { DeviceView } from '../client/snapshot.js';
import { findControllers } from '../client/sockets.js';
import type { Flags } from '../config/load.js';
import { type Settings, tableOf } from '../config/schema.js';
import type { Device } from '../devices/device.js';
import { parseAddress } from '../transport/address.js';
import { chooseSocket, dial, severalControllers } from './find-controller.js';
import { textFlag } from './invocation.js';
import { remark } from './output.js';
import { launch, wantedRig } from './processes/launch.js';

const LINK_TIMEOUT_MS = 3000;
const GREETING_TIMEOUT_MS = 1500;

function canonical(text: string, device: Device): string {
  const address = parseAddress(text, device.defaultPort);
  if ('path' in address) return existsSync(address.path) ? realpathSync(address.path) : address.path;
  return `${address.host.toLowerCase().replace(/^localhost$/, '127.0.0.1')}:${address.port}`;
}

export function viewOf(client: Client, device: Device): DeviceView | undefined {
  return client.snapshot.devices.find(({ id }) => id === device.id);
}

/** Whether a controller's device is the one that the settings name. With none named, any is. */
function isWanted(view: DeviceView, device: Device, address: string | undefined): boolean {
  if (address === undefined || (address === 'sim' && view.simulated)) return true;
  return address !== 'sim' && canonical(address, device) === canonical(view.address, device);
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
    paths.map(async (path) => ({ path, client: await (await dial(path)).greet(true, GREETING_TIMEOUT_MS) })),
  );
  const matches = greetings.flatMap((greeting) => {
    if (greeting.status === 'rejected') return [];
    const view = viewOf(greeting.value.client, device);
    if (view && isWanted(view, device, address)) return [greeting.value];
    greeting.value.client.close();
    return [];
  });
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
  const settleMs = Number(tableOf(settings, device.id)['settle_ms'] ?? 0);
  await until(LINK_TIMEOUT_MS + settleMs, () => view().link !== 'waiting' && view().reason !== 'connecting');
  if (running && (flags['record'] || flags['no-record']))
    remark('(the running controller decides what is recorded)');
  if (view().simulated) remark(`(${device.title} is SIMULATED)`);
  return attachment;
}

function launchFor(device: Device, settings: Settings, flags: Flags, record: boolean): Promise<Attachment> {
  const rig = wantedRig(settings, [device]).filter(({ id }) => id === device.id);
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
  return launch({ settings: { ...settings, recording, controller: {} }, rig, recordFile }, true);
}
