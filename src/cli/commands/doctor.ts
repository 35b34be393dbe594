import { messageOf } from '../../base/errors.js';
import { expandHome } from '../../base/folders.js';
import { sleep, until } from '../../base/time.js';
import type { Rig } from '../../client/messages.js';
import type { DeviceView } from '../../client/snapshot.js';
import { type Flags, loadSettings } from '../../config/load.js';
import type { Settings } from '../../config/schema.js';
import { deviceNamed } from '../../devices/index.js';
import { Slot } from '../../devices/slot.js';
import { showPadNumbers } from '../doctor/gamepad.js';
import { type Finding, gamepad, serialPorts, terminal } from '../doctor/host.js';
import { ledgerSection } from '../doctor/ledger.js';
import type { Invocation } from '../invocation.js';
import { say } from '../output.js';
import { wantedRig } from '../processes/launch.js';
import { controllerWith, viewOf } from '../reach-device.js';

const LINK_TIMEOUT_MS = 2500;
/** Long enough for the first polls, whose answers raise any alarms. */
const LISTEN_MS = 600;

/** An adapter starts stopped and is given no command here, so nothing can move. */
async function probe(entry: Rig[number]): Promise<DeviceView & { heard: boolean }> {
  const slot = Slot.briefly(deviceNamed(entry.id)!, entry);
  let heard = false;
  slot.link.on('data', () => (heard = true));
  if (
    (await slot.link.open()) === undefined &&
    (await until(LINK_TIMEOUT_MS, () => slot.state !== 'waiting'))
  )
    await sleep(LISTEN_MS);
  const view = slot.view();
  await slot.close();
  return { ...view, heard };
}

async function examine(entry: Rig[number], settings: Settings, flags: Flags): Promise<Finding[]> {
  const device = deviceNamed(entry.id)!;
  const client = await controllerWith(device, settings, { ...flags, [device.id]: entry.settings.address });
  const view = client ? { ...viewOf(client, device)!, heard: true } : await probe(entry);
  const live = client
    ? `is live in controller ${client.welcome.pid}`
    : view.heard
      ? 'answers'
      : 'opens; it sends nothing, so no more can be known';
  const findings: Finding[] = [
    view.link === 'live' ? ['ok', `${view.address} ${live}`] : ['FAIL', view.reason],
    ...view.alarms.map((alarm): Finding => ['FAIL', alarm]),
    ...(view.malformed > 0
      ? [
          [
            'note',
            `${view.malformed} unreadable replies; check ${device.serial ? 'the baud rate, and ' : ''}that it is the right device`,
          ] as const,
        ]
      : []),
  ];
  return findings.map(([level, text]) => [level, `${device.title}: ${text}`]);
}

export async function run({ flags }: Invocation): Promise<number> {
  const settings = loadSettings(flags);
  if (flags['numbers']) return showPadNumbers(settings.gamepad);
  const rig = wantedRig(settings).filter(({ simulated }) => !simulated);
  const examined = rig.map((entry) =>
    examine(entry, settings, flags).catch((error: unknown): Finding[] => [['FAIL', messageOf(error)]]),
  );
  const links = (await Promise.all(examined)).flat();
  const { path } = settings.gamepad;
  const sections: Record<string, Finding[]> = {
    'Serial ports': serialPorts(),
    Devices:
      links.length > 0
        ? links
        : [
            [
              'note',
              'no real device is configured; name them with flags, or start a file with "roverdeck config"',
            ],
          ],
    ...(path === undefined ? {} : { Gamepad: [gamepad(expandHome(path))] }),
    ...(await ledgerSection()),
    Terminal: await terminal(),
  };
  for (const [title, findings] of Object.entries(sections))
    say(title, ...findings.map(([level, text]) => `  ${level.padEnd(5)}${text}`));
  return Object.values(sections)
    .flat()
    .some(([level]) => level === 'FAIL')
    ? 1
    : 0;
}
