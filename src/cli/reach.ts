/** Gets a script to a device: through the controller that has it, or else through one of its own. */
import { existsSync, realpathSync } from 'node:fs';
import type { Flags } from '../config/load.js';
import { type Settings, tableOf } from '../config/schema.js';
import { Attachment } from '../controller/attachment.js';
import type { Client } from '../controller/client.js';
import { launch, wantedRig } from '../controller/launch.js';
import type { DeviceView } from '../controller/snapshot.js';
import { findControllers } from '../controller/sockets.js';
import type { Device } from '../devices/device.js';
import { UsageError } from '../errors.js';
import { until } from '../time.js';
import { parseAddress } from '../transport/address.js';
import { textFlag } from './command.js';
import { chooseSocket, dial, severalControllers } from './find.js';
import { remark } from './output.js';

const LINK_TIMEOUT_MS = 3000;

function canonical(text: string, device: Device): string {
  const address = parseAddress(text, device.defaultPort);
  if ('path' in address) return existsSync(address.path) ? realpathSync(address.path) : address.path;
  return `${address.host.toLowerCase().replace(/^localhost$/, '127.0.0.1')}:${address.port}`;
}

export function viewOf(client: Client, device: Device): DeviceView | undefined {
  return client.snapshot.devices.find(({ id }) => id === device.id);
}

/** The running controller that has this device. A flag that names another address rules one out. */
export async function controllerWith(
  device: Device,
  settings: Settings,
  flags: Flags,
): Promise<Client | undefined> {
  const { address } = tableOf(settings, device.id);
  const named = settings.controller.socket === undefined ? undefined : await chooseSocket(settings);
  const paths = flags['socket'] !== undefined && named ? [named] : await findControllers();
  const matches: { path: string; client: Client }[] = [];
  for (const path of paths) {
    const client = await (await dial(path)).greet(true);
    const view = viewOf(client, device);
    const fits = (found: DeviceView): boolean => {
      if (flags['sim'] && flags[device.id] === undefined) return found.simulated;
      if (address === undefined) return true;
      if (address === 'sim' || found.simulated)
        return address === 'sim' ? found.simulated : address === found.address;
      return (
        flags[device.id] === undefined || canonical(address, device) === canonical(found.address, device)
      );
    };
    if (view && fits(view)) matches.push({ path, client });
    else client.close();
  }
  if (matches.length > 1) throw severalControllers(matches.map(({ path }) => path));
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
  if (view().simulated) remark(`(${device.title} is SIMULATED)`);
  return attachment;
}

function launchFor(device: Device, settings: Settings, flags: Flags, record: boolean): Promise<Attachment> {
  const rig = wantedRig(settings).filter(({ id }) => id === device.id);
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
