import { UsageError } from '../../base/errors.js';
import { Attachment } from '../../client/attachment.js';
import { attachThroughSsh } from '../../client/ssh/remote.js';
import { loadSettings } from '../../config/load.js';
import { requireTerminal } from '../../console/terminal/modes.js';
import { type Invocation, textFlag } from '../invocation.js';
import { requireController, takeControl } from '../join.js';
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
      ? new Attachment(
          (await requireController({ settings, flags, console: true, harmless: flags['observe'] === true }))
            .client,
        )
      : await attachThroughSsh(
          { host, remoteCommand: textFlag(flags, 'remote-command') ?? settings.fleet.remote_command },
          textFlag(flags, 'socket'),
          remark,
        );
  // The config here describes this computer's robot, so over ssh only the flag says which robot is meant.
  const [meant, { robot = meant }] = [textFlag(flags, 'robot'), attachment.client.snapshot];
  if (meant !== undefined && robot !== meant) {
    await attachment.leave('it was the wrong robot');
    throw new Error(`${host} is robot ${robot}, not ${meant}; check the host's name`);
  }
  if (!flags['observe']) await takeControl(attachment.client, settings);
  return conclude(await runConsole(attachment, settings, mount));
}
