import { loadSettings } from '../../config/load.js';
import type { Snapshot } from '../../client/snapshot.js';
import type { Invocation } from '../invocation.js';
import { chooseSocket, dial } from '../find-controller.js';
import { say } from '../output.js';

function inWords({ mode, cause, driven, limitPercent, holder, recording, devices }: Snapshot): string[] {
  return [
    `${mode === 'estop' ? 'E-STOP' : mode.toUpperCase()} (${cause}), ${driven ? `driving ${driven}` : 'no vehicle'}, limit ${limitPercent}%`,
    `control: ${holder?.name ?? 'nobody'}`,
    `recording: ${recording.warning ?? recording.file ?? 'off'}`,
    ...devices.flatMap(({ id, link, address, simulated, reason, alarms, stop }) => [
      `${id.padEnd(12)} ${link.padEnd(7)} ${address}${simulated ? '  SIMULATED' : ''}`,
      ...[reason, ...alarms, stop?.delivery === 'undelivered' ? 'stop NOT DELIVERED' : '']
        .filter(Boolean)
        .map((text) => `  ! ${text}`),
    ]),
  ];
}

export async function run({ flags }: Invocation): Promise<number> {
  const client = await (await dial(await chooseSocket(loadSettings(flags)))).greet(true);
  let shown = '';
  const print = (): void => {
    if (process.stdout.writableLength > 0) return;
    if (flags['json'])
      return void process.stdout.write(
        `${JSON.stringify({ version: 1, time: new Date().toISOString(), ...client.snapshot })}\n`,
      );
    const lines = inWords(client.snapshot);
    if (lines.join() !== shown) say(...(shown ? [''] : []), ...lines);
    shown = lines.join();
  };
  print();
  if (!flags['watch']) return 0;
  client.on('state', print);
  const leave = (): void => client.close();
  process.on('SIGINT', leave).on('SIGTERM', leave).stdout.on('error', leave);
  if (await client.ended) return 0;
  throw new Error('the controller died');
}
