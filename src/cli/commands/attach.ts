import { UsageError } from '../../base/errors.js';
import { Attachment } from '../../client/attachment.js';
import { attachThroughSsh } from '../../client/ssh/remote.js';
import { loadSettings } from '../../config/load.js';
import { requireTerminal } from '../../console/terminal/modes.js';
import { chooseSocket, dial } from '../find-controller.js';
import { type Invocation, textFlag } from '../invocation.js';
import { loadUi } from '../load-ui.js';
import { conclude, remark } from '../output.js';

export async function run({ flags }: Invocation): Promise<number> {
  const settings = loadSettings(flags);
  requireTerminal();
  const host = textFlag(flags, 'ssh');
  if (host === undefined && flags['remote-command'])
    throw new UsageError('--remote-command goes with --ssh HOST');
  const { runConsole, mount } = await loadUi(() => import('../../console/run-live.js'));
  const attachment =
    host === undefined
      ? new Attachment(await (await dial(await chooseSocket(settings))).greet(false))
      : await attachThroughSsh(
          { host, remoteCommand: textFlag(flags, 'remote-command') ?? settings.fleet.remote_command },
          textFlag(flags, 'socket'),
          remark,
        );
  if (!flags['observe']) await attachment.client.ask({ type: 'take', force: false });
  return conclude(await runConsole(attachment, settings, mount));
}
