import { messageOf } from '../../base/errors.js';
import { wantedRig } from '../../config/devices.js';
import { loadSettings } from '../../config/load.js';
import { deviceOf } from '../../devices/index.js';
import { brltty } from '../doctor/brltty.js';
import { examine } from '../doctor/device.js';
import { showPadNumbers } from '../doctor/gamepad.js';
import { type Finding, gamepad, terminal } from '../doctor/host.js';
import { ledgerSection } from '../doctor/ledger.js';
import { findPorts, portFindings, portTables } from '../doctor/ports.js';
import type { Invocation } from '../invocation.js';
import { say } from '../output.js';

export async function run({ flags }: Invocation): Promise<number> {
  const settings = loadSettings(flags);
  if (flags['numbers']) return showPadNumbers(settings.gamepad);
  const rig = wantedRig(settings).filter(({ simulated }) => !simulated);
  const examined = rig.map(async (entry) => {
    const device = deviceOf(entry)!;
    const findings = await examine(device, entry, settings, flags).catch((error: unknown): Finding[] => [
      ['FAIL', messageOf(error)],
    ]);
    return findings.map(([level, text, ...more]): Finding => [level, `${device.title}: ${text}`, ...more]);
  });
  const links = (await Promise.all(examined)).flat();
  const ports = findPorts();
  const { path } = settings.gamepad;
  const sections: Record<string, Finding[]> = {
    'Serial ports': [...portFindings(ports), ...brltty()],
    Devices:
      links.length > 0
        ? links
        : [
            [
              'note',
              'no real device is configured; name them with flags, or start a file with "roverdeck config"',
            ],
          ],
    ...(path === undefined ? {} : { Gamepad: [gamepad(path)] }),
    ...(await ledgerSection()),
    Terminal: await terminal(),
  };
  for (const [title, findings] of Object.entries(sections))
    say(
      title,
      ...findings.flatMap(([level, text, ...more]) => [
        `  ${level.padEnd(5)}${text}`,
        ...more.map((line) => `       ${line}`),
      ]),
    );
  const used = rig.map((entry) => entry.settings.address);
  const tables = portTables(ports, used, Object.keys(settings.devices ?? {}));
  if (tables.length > 0)
    say(
      '',
      '# To use a port, add its table to the config, with your own name and the right kind.',
      ...tables,
    );
  return Object.values(sections)
    .flat()
    .some(([level]) => level === 'FAIL')
    ? 1
    : 0;
}
