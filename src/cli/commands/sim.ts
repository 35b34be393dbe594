import { UsageError } from '../../base/errors.js';
import { decimal } from '../../base/range.js';
import { resolveSettings } from '../../config/load.js';
import { tableOf } from '../../config/schema.js';
import { DEFAULT_DEVICES, deviceNamed, DEVICES } from '../../devices/index.js';
import { hostAll } from '../../simulation/fleet.js';
import type { Conditions } from '../../simulation/poor-link.js';
import { type Invocation, textFlag } from '../invocation.js';
import { say } from '../output.js';

const LINK_FLAGS = [
  ['command-lag', 'commandLagMs', 60_000],
  ['reply-lag', 'replyLagMs', 60_000],
  ['read-rate', 'bytesPerS', 1_000_000],
] as const;

function conditionsOf(flags: Invocation['flags']): Partial<Conditions> {
  const conditions: Partial<Conditions> = {};
  for (const [flag, name, max] of LINK_FLAGS) {
    const text = textFlag(flags, flag);
    if (text === undefined) continue;
    const value = (conditions[name] = decimal(text));
    if (!(value >= 0 && value <= max))
      throw new UsageError(`--${flag} must be a number from 0 to ${max}, got "${text}"`);
  }
  return conditions;
}

/** A profile without --all is simulated alone. A board is simulated only with one, since it is driven with one. */
function devicesFor(profile: string | undefined, all: boolean): Parameters<typeof hostAll>[0] {
  const others = all ? DEVICES.filter(({ id }) => id !== 'board') : DEFAULT_DEVICES;
  if (profile === undefined) return others;
  const given = tableOf(resolveSettings({}, '', { board: 'sim', profile }), 'board');
  return [...(all ? others : []), { ...deviceNamed('board')!, given }];
}

export async function run({ flags }: Invocation): Promise<number> {
  const interrupted = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  const profile = textFlag(flags, 'profile');
  const addresses = await hostAll(devicesFor(profile, !!flags['all']), flags, conditionsOf(flags));
  const entries = Object.entries(addresses);
  if (flags['json']) say(JSON.stringify(addresses));
  else {
    say(
      'SIMULATED devices, until Ctrl+C:',
      ...entries.map(([id, address]) => `  ${id.padEnd(12)} ${address}`),
    );
    say(
      '',
      'Drive them with:',
      `  roverdeck ${entries.map(([id, address]) => `--${id} ${address}`).join(' ')}${profile ? ` --profile ${profile}` : ''}`,
    );
  }
  await interrupted;
  return 0;
}
