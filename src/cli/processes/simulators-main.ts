/** The entry point of the simulators behind a console. Its first message names their devices. */
import { deviceOf } from '../../devices/index.js';
import type { RigEntry } from '../../devices/status.js';
import { hostAll } from '../../simulation/fleet.js';

/** An orphaned controller still has stops to deliver, and needs its devices for that long. */
const LINGER_MS = 500;

const end = (): unknown => setTimeout(() => process.exit(0), LINGER_MS);
process.on('disconnect', end);
if (!process.connected) end();
process.once('message', (devices: RigEntry[]) => {
  void hostAll(devices.map((entry) => ({ ...deviceOf(entry)!, given: entry.settings }))).then((addresses) =>
    process.send?.(addresses, () => {}),
  );
});
