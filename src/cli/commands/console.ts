import { wantedRig } from '../../config/devices.js';
import { loadSettings } from '../../config/load.js';
import { requireTerminal } from '../../console/terminal/modes.js';
import { type Invocation, textFlag } from '../invocation.js';
import { loadUi } from '../load-ui.js';
import { conclude, remark } from '../output.js';
import { attachOrLaunch } from '../processes/launch.js';

export async function run({ flags }: Invocation): Promise<number> {
  const settings = loadSettings(flags);
  requireTerminal();
  const plan = { settings, rig: wantedRig(settings), recordFile: textFlag(flags, 'record') };
  const [attachment, { runConsole, mount }] = await Promise.all([
    attachOrLaunch(plan, false),
    loadUi(() => import('../../console/run-live.js')),
  ]);
  if (!attachment.owned)
    remark(
      `(attached to controller ${attachment.client.welcome.pid}, which owns these devices and decides what is recorded)`,
    );
  await attachment.client.ask({ type: 'take', force: false });
  return conclude(await runConsole(attachment, settings, mount));
}
