import { type Owner, ownersOf } from '../../client/recovery/survey.js';
import { wantedRig } from '../../config/devices.js';
import { loadSettings } from '../../config/load.js';
import { titleOf } from '../../devices/index.js';
import { type Invocation, textFlag } from '../invocation.js';
import { conclude, say } from '../output.js';
import { withSimulators } from '../processes/launch.js';
import { runController } from '../processes/run-controller.js';

/** Says who has which of the wanted devices, and what to do instead. */
function ownedElsewhere(owners: readonly Owner[]): Error {
  const lines = owners.map(({ client: { welcome }, owned }) => {
    const devices = owned.map(({ id, settings }) => `${titleOf(id)} at ${settings.address}`);
    return `controller ${welcome.pid} owns ${devices.join(' and ')}`;
  });
  return new Error(
    `${lines.join('; ')}; join it with "roverdeck attach --socket ${owners[0]!.path}", or end it first`,
  );
}

/** It prints only at the start and the end: a terminal or pipe that stopped reading would freeze its timers. */
export async function run({ flags }: Invocation): Promise<number> {
  // A logout may come while it is still starting.
  process.on('SIGHUP', () => {});
  const settings = loadSettings(flags);
  const wanted = wantedRig(settings);
  const owners = await ownersOf(wanted);
  if (owners.length > 0) throw ownedElsewhere(owners);
  const rig = await withSimulators(wanted);
  const recordFile = textFlag(flags, 'record');
  const { controller, socket, ended } = await runController({ settings, rig, recordFile, guardAtOnce: true });
  const devices = rig.map(
    ({ id, simulated, settings: { address } }) =>
      `  ${id.padEnd(12)} ${address}${simulated ? '  SIMULATED' : ''}`,
  );
  const { causes = [] } = controller.snapshot();
  say(
    `Controller ${process.pid} listens on ${socket}; join it with "roverdeck attach".`,
    ...devices,
    ...controller.warnings,
    ...causes.map((cause) => `E-STOP: ${cause}`),
  );
  return conclude(await ended);
}
