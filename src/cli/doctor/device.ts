/** The doctor's check of one device. It claims only what it saw, and opens no port that another program has. */
import { sleep, until } from '../../base/time.js';
import type { Flags } from '../../config/load.js';
import type { Settings } from '../../config/schema.js';
import type { Device } from '../../devices/device.js';
import { DeviceSession } from '../../devices/device-session.js';
import type { DeviceView, RigEntry } from '../../devices/status.js';
import { parseAddress } from '../../transport/address.js';
import { describeHolder, holders } from '../../transport/holders.js';
import { busy } from '../../transport/serial.js';
import { findController } from '../join.js';
import { viewOf } from '../reach-device.js';
import { boardExchange } from './board.js';
import type { Finding } from './host.js';

const LINK_TIMEOUT_MS = 2500;
/** Long enough for the first polls, whose answers raise any alarms. */
const LISTEN_MS = 600;
const KEPT_READS = 200;

/** `working` describes a live link. */
function findingsOf(device: Device, view: DeviceView, working: string): Finding[] {
  const findings: Finding[] = [
    view.link === 'live' ? ['ok', `${view.address} ${working}`] : ['FAIL', view.reason],
    ...view.alarms.map((alarm): Finding => ['FAIL', alarm]),
  ];
  if (view.malformed === 0) return findings;
  const doubt = `${device.serial ? 'the baud rate, and ' : ''}that it is the right device`;
  const strays = device.mute
    ? `something there sent bytes; unless that is a serial server's banner, check ${doubt}`
    : `${view.malformed} unreadable replies; check ${doubt}`;
  return [...findings, ['note', strays]];
}

/** An adapter starts stopped and is given no command here, so nothing can move. */
async function probe(device: Device, entry: RigEntry): Promise<Finding[]> {
  const session = new DeviceSession(device, entry);
  const heard: Uint8Array[] = [];
  session.link.on('data', (bytes) => heard.length < KEPT_READS && heard.push(bytes));
  const opened = (await session.link.open()) === undefined;
  const timeoutMs = LINK_TIMEOUT_MS + (entry.settings.settle_ms ?? 0);
  if (opened && (await until(timeoutMs, () => session.state !== 'waiting'))) await sleep(LISTEN_MS);
  const view = session.view();
  const exchange = opened && device.kind === 'board' ? boardExchange(entry.settings, view, heard) : [];
  await session.close();
  const working = device.mute ? 'opens; the board never answers, so no more can be known' : 'answers';
  return [...findingsOf(device, view, working), ...exchange];
}

async function checkLink(
  device: Device,
  entry: RigEntry,
  settings: Settings,
  flags: Flags,
): Promise<Finding[]> {
  const { address } = entry.settings;
  // Its own address and settings decide, whichever controller has it.
  const wish = { settings: { ...settings, robot: undefined }, flags: { ...flags, socket: undefined } };
  const running = await findController({ ...wish, device: device.id, harmless: true });
  const pids = 'path' in parseAddress(address, device.defaultPort) ? holders(address) : [];
  if (!running) return pids.length > 0 ? [['FAIL', busy(address, pids)]] : probe(device, entry);
  const { pid } = running.client.welcome;
  return [
    ...findingsOf(
      device,
      viewOf(running.client, running.entry!)!,
      `is ${device.mute ? 'open' : 'live'} in controller ${pid}`,
    ),
    ...pids
      .filter((other) => other !== pid)
      .map((other): Finding => [
        'FAIL',
        `${address} is also open in ${describeHolder(other)}; close that program`,
      ]),
  ];
}

export async function examine(
  device: Device,
  entry: RigEntry,
  settings: Settings,
  flags: Flags,
): Promise<Finding[]> {
  const mute = device.isMute?.(entry.settings) ?? device.mute;
  const findings = await checkLink({ ...device, mute }, entry, settings, flags);
  const link = new DeviceSession(device, entry).link.another();
  const [first, ...more] = (await device.explore?.(link, entry.settings, entry.id)) ?? [];
  return first ? [...findings, ['note', first, ...more]] : findings;
}
