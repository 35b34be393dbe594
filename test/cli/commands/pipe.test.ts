/** Where a program's last e-stop goes. No socket is dialled here, and no stop is sent. */
import { PassThrough } from 'node:stream';
import { expect, it, onTestFinished, vi } from 'vitest';
import { run as estopEverything } from '../../../src/cli/commands/estop.js';
import { run } from '../../../src/cli/commands/pipe.js';
import { requireController } from '../../../src/cli/join.js';
import { estopRig } from '../../../src/client/recovery/rescue.js';
import { pass, settle, useFakeClock } from '../../support/in-memory.js';
import { served } from '../../support/served.js';
import { useLedger } from '../../support/state-folder.js';

vi.mock('../../../src/cli/output.js');
vi.mock('../../../src/cli/join.js');
vi.mock('../../../src/cli/commands/estop.js');
vi.mock('../../../src/client/recovery/rescue.js');

useFakeClock();

it('sends an e-stop that follows Ctrl+C to the devices of its own controller, and to no others', async () => {
  vi.stubEnv('XDG_CONFIG_HOME', useLedger().folder);
  onTestFinished(() => vi.unstubAllEnvs());
  const { client } = await (await served(['kmc'])).join(true);
  requireController.mockResolvedValue({ client });
  estopRig.mockResolvedValue({ ok: true, report: [] });
  const stdin = new PassThrough();
  vi.spyOn(process, 'stdin', 'get').mockReturnValue(stdin);
  vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  const signals = vi.spyOn(process, 'on').mockReturnValue(process);

  const ended = run({ flags: { name: 'lane' }, args: [] });
  await pass(100);
  signals.mock.calls.find(([name]) => name === 'SIGINT')[1]();
  await pass(50);
  stdin.write('{"estop": "interrupted"}\n');
  await settle(ended);
  expect(estopRig.mock.calls).toEqual([[client.welcome.rig, 'interrupted', 'lane']]);
  expect(estopEverything).not.toHaveBeenCalled();
});
