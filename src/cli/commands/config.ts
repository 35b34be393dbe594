import { devicesOf, entryFor } from '../../config/devices.js';
import { loadSettings } from '../../config/load.js';
import { printSettings } from '../../config/print.js';
import { requireScale } from '../../controller/obstacles.js';
import { DeviceSession } from '../../devices/device-session.js';
import { deviceOf } from '../../devices/index.js';
import type { Invocation } from '../invocation.js';

export function run({ flags }: Invocation): number {
  const settings = loadSettings(flags);
  for (const entry of devicesOf(settings).map(entryFor))
    if (Object.hasOwn(settings.obstacles ?? {}, entry.id))
      requireScale(new DeviceSession(deviceOf(entry)!, entry));
  process.stdout.write(printSettings(settings));
  return 0;
}
