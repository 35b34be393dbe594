import { devicesInUse, wantedRig } from '../../config/devices.js';
import { loadSettings } from '../../config/load.js';
import { requireTerminal } from '../../console/terminal/modes.js';
import { type Invocation, textFlag } from '../invocation.js';
import { loadUi } from '../load-ui.js';
import { conclude, remark } from '../output.js';
import { attachOrLaunch, launch } from '../processes/launch.js';
import { takeControl } from '../stated-limit.js';

export async function run({ flags }: Invocation): Promise<number> {
  const stated = loadSettings(flags);
  const isDemonstration = devicesInUse(stated).length === 0 && !flags['sim'];
  const settings = isDemonstration ? { ...stated, room: true } : stated;
  requireTerminal();
  const plan = { settings, rig: wantedRig(settings), recordFile: textFlag(flags, 'record') };
  // A console on simulators gets its own.
  const start = plan.rig.every(({ simulated }) => simulated) ? launch : attachOrLaunch;
  // Here --socket says where a new controller is to listen, and chooses none.
  const wish = { settings, flags: { ...flags, socket: undefined }, console: true };
  const [attachment, { runConsole, mount }] = await Promise.all([
    start(plan, wish),
    loadUi(() => import('../../console/run-live.js')),
  ]);
  if (!attachment.owned)
    remark(
      `(attached to controller ${attachment.client.welcome.pid}, which owns these devices and decides what is recorded)`,
    );
  await takeControl(attachment.client, settings);
  return conclude(await runConsole(attachment, settings, mount));
}
