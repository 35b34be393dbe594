import { UsageError } from '../../base/errors.js';
import { Attachment } from '../../client/attachment.js';
import { attachThroughSsh } from '../../client/ssh/remote.js';
import { loadSettings } from '../../config/load.js';
import { requireTerminal } from '../../console/terminal/modes.js';
import { type Invocation, textFlag } from '../invocation.js';
import { requireController } from '../join.js';
import { loadUi } from '../load-ui.js';
import { conclude, remark } from '../output.js';
import { lowerLimitOnControl, takeControl } from '../stated-limit.js';

export async function run({ flags }: Invocation): Promise<number> {
  const settings = loadSettings(flags);
  requireTerminal();
  const host = textFlag(flags, 'ssh');
  if (host === undefined && flags['remote-command'])
    throw new UsageError('--remote-command goes with --ssh HOST');
  const { runConsole, mount } = await loadUi(() => import('../../console/run-live.js'));
  const harmless = flags['observe'] === true;
  // The config here describes this computer's robot, so over ssh only flags say which controller is meant.
  const choice = ['socket', 'robot'].flatMap((name) => {
    const value = textFlag(flags, name);
    return value === undefined ? [] : [`--${name}`, value];
  });
  const remoteCommand = textFlag(flags, 'remote-command') ?? settings.fleet.remote_command;
  const attachment =
    host === undefined
      ? new Attachment((await requireController({ settings, flags, console: true, harmless })).client)
      : await attachThroughSsh({ host, remoteCommand }, choice, remark);
  if (harmless) lowerLimitOnControl(attachment.client, settings);
  else await takeControl(attachment.client, settings);
  const isOwnCamera = host === undefined || flags['camera'] !== undefined;
  const camera = isOwnCamera ? settings.camera : { ...settings.camera, url: undefined };
  return conclude(await runConsole(attachment, { ...settings, camera }, mount));
}
