import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { fileProblem, messageOf, UsageError } from '../../base/errors.js';
import { writeWhole } from '../../base/whole-files.js';
import type { Client } from '../../client/client.js';
import { devicesInUse } from '../../config/devices.js';
import { type Flags, loadSettings } from '../../config/load.js';
import type { Settings } from '../../config/schema.js';
import { readToml } from '../../config/toml-file.js';
import { SETTING_NAMES, settingWarnings } from '../../devices/multivator/board-settings.js';
import { multivator } from '../../devices/multivator/index.js';
import { line } from '../../devices/multivator/protocol.js';
import {
  type BoardValues,
  formatSettingsFile,
  readSettingsFile,
} from '../../devices/multivator/settings-file.js';
import { type Invocation, textFlag } from '../invocation.js';
import { remark, say } from '../output.js';
import { reach } from '../reach-device.js';

/** A multivator, and the client that reaches it. */
interface Board {
  readonly client: Client;
  readonly device: string;
}

async function send({ client, device }: Board, command: string): Promise<string> {
  const { ok, text } = await client.ask({
    type: 'command',
    device,
    command,
    atMs: client.stamp(),
  });
  if (!ok) throw new Error(text);
  return text;
}

async function readBoard(target: Board): Promise<BoardValues> {
  const values: BoardValues = new Map();
  for (const name of SETTING_NAMES) {
    try {
      values.set(name, Number(await send(target, line.getSetting(name))));
    } catch (error) {
      if (name !== 'HitchAccuracy' || !messageOf(error).startsWith('the board answered')) throw error;
    }
  }
  return values;
}

async function agrees(): Promise<boolean> {
  if (!process.stdin.isTTY)
    throw new UsageError('nothing was changed; add --yes to apply these without being asked');
  const prompt = createInterface({ input: process.stdin, output: process.stdout });
  const answer = await prompt.question('Apply these? [y/N] ').catch(() => '');
  prompt.close();
  return /^y(es)?$/i.test(answer.trim());
}

async function apply(target: Board, wanted: BoardValues, file: string, asked: boolean): Promise<number> {
  const board = await readBoard(target);
  const absent = [...wanted.keys()].find((name) => !board.has(name));
  if (absent)
    throw new UsageError(`${file}: this board has no ${absent}; remove that line. Nothing was changed`);
  const changes = [...wanted].filter(([name, value]) => board.get(name) !== value);
  say(
    ...changes.map(
      ([name, value]) => `${name.padEnd(20)} ${String(board.get(name)).padStart(5)} -> ${value}`,
    ),
  );
  remark(...settingWarnings(Object.fromEntries(changes)).map((warning) => `Warning: ${warning}`));
  if (changes.length > 0 && asked && !(await agrees())) throw new Error('nothing was changed');
  for (const [done, [name, value]] of changes.entries()) {
    const reply = await send(target, line.setSetting(name, value)).catch((error: unknown) => {
      throw new Error(
        `${name}: ${messageOf(error)}; ${done} of ${changes.length} were applied, so run this again`,
      );
    });
    say(reply);
  }
  say(changes.length > 0 ? `Applied ${changes.length}.` : 'The board already has these settings.');
  return 0;
}

async function save(values: BoardValues, file: string): Promise<number> {
  try {
    await writeWhole(dirname(file), (drafts) =>
      writeFile(join(drafts, basename(file)), formatSettingsFile(values), { flush: true }),
    );
  } catch (error) {
    throw new UsageError(fileProblem(file, error));
  }
  say(`Saved ${values.size} settings to ${file}`);
  return 0;
}

function chooseMultivator(settings: Settings, flags: Flags): string {
  const chosen =
    textFlag(flags, 'device') ?? (flags['multivator'] === undefined ? undefined : multivator.kind);
  if (chosen !== undefined) return chosen.toLowerCase();
  const names = devicesInUse(settings).flatMap(({ id, kind }) => (kind === multivator.kind ? id : []));
  if (names.length > 1)
    throw new UsageError(`there are several multivators; choose with --device ${names.join(' or ')}`);
  return names[0] ?? multivator.kind;
}

export async function run({ flags, args: [verb, file = ''] }: Invocation): Promise<number> {
  if (verb !== 'save' && verb !== 'apply')
    throw new UsageError(`settings takes save or apply, got "${verb}"`);
  if (verb === 'save' && existsSync(file)) throw new UsageError(fileProblem(file, { code: 'EEXIST' }));
  const wanted = verb === 'apply' ? readSettingsFile(readToml(file), file) : undefined;
  const settings = loadSettings(flags);
  const wish = { settings, flags, device: chooseMultivator(settings, flags), harmless: verb === 'save' };
  const { attachment, device } = await reach(wish, false);
  const target = { client: attachment.client, device: device.id };
  try {
    if (device.kind !== multivator.kind)
      throw new UsageError(`${device.id} is a ${device.kind}; name a multivator`);
    return wanted
      ? await apply(target, wanted, file, !flags['yes'])
      : await save(await readBoard(target), file);
  } finally {
    await attachment.leave('the settings command ended');
  }
}
