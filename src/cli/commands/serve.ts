import { loadSettings } from '../../config/load.js';
import { wantedRig, withSimulators } from '../processes/launch.js';
import { runController } from '../processes/run-controller.js';
import { type Invocation, textFlag } from '../invocation.js';
import { conclude, say } from '../output.js';

/** It prints only at the start and the end: a terminal or pipe that stopped reading would freeze its timers. */
export async function run({ flags }: Invocation): Promise<number> {
  const settings = loadSettings(flags);
  const rig = await withSimulators(wantedRig(settings));
  const { socket, ended } = await runController({ settings, rig, recordFile: textFlag(flags, 'record') });
  const devices = rig.map(
    ({ id, simulated, settings: { address } }) =>
      `  ${id.padEnd(12)} ${address}${simulated ? '  SIMULATED' : ''}`,
  );
  say(`Controller ${process.pid} listens on ${socket}; join it with "roverdeck attach".`, ...devices);
  return conclude(await ended);
}
