import { hex } from '../../base/text.js';
import * as files from '../../config/toml-file.js';
import { parseProfile, profileText } from '../../devices/board/profile-file.js';
import { fromAxes, toValues } from '../../devices/board/outputs.js';
import { type Profile, voiceOf } from '../../devices/board/profile.js';
import { Protocol } from '../../devices/board/protocol.js';
import { readingsOf } from '../../devices/board/readings.js';
import { settings } from '../../devices/board/schema.js';
import { SHIPPED } from '../../devices/board/shipped.js';
import { escaped } from '../../devices/board/wording.js';
import { UsageError } from '../../base/errors.js';
import type { Invocation } from '../invocation.js';
import { say } from '../output.js';

const VOICES = { answers: 'answers', unasked: 'reports unasked', mute: 'mute' };

function list(): void {
  const rows = [...SHIPPED].map(([name, text]) => {
    const profile = parseProfile(files, text, name);
    return `${name.padEnd(16)}${profile.title.padEnd(28)}${String(profile.baud).padStart(6)} baud  ${VOICES[voiceOf(profile)]}`;
  });
  say(
    ...rows,
    '',
    'Try one:     roverdeck --board sim --profile NAME',
    'Copy one:    roverdeck profiles print NAME > mine.toml',
    'Check yours: roverdeck profiles check mine.toml',
  );
}

function byteLines(protocol: Protocol): string[] {
  const { profile } = protocol;
  const drive = (forward: number, turn: number): Buffer[] =>
    protocol.drive(toValues(profile, fromAxes(profile, settings.parse({}), forward, turn, 1))!);
  const commands: [string, Buffer[]][] = [
    ['forward', drive(1, 0)],
    ['left', drive(0, 1)],
    ['stop', protocol.stop()],
    ['start', protocol.start()],
    ['probe', (profile.probe ?? []).flatMap((_, index) => protocol.probe(index))],
    ...Object.keys(profile.extras ?? {}).flatMap((name) =>
      (['on', 'off'] as const).map((type): [string, Buffer[]] => [
        `${type} ${name}`,
        protocol.extra(name, type),
      ]),
    ),
  ];
  const rows = commands.flatMap(([label, frames]) =>
    frames.map((frame, index) => [
      index === 0 ? label : '',
      protocol.isText ? escaped(frame) : '',
      hex(frame),
    ]),
  );
  const widths = [0, 1].map((column) => Math.max(...rows.map((row) => row[column]!.length)));
  return rows.map(
    (row) =>
      `  ${row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .filter(Boolean)
        .join('  ')}`,
  );
}

function remarks(profile: Profile): string[] {
  const readings = readingsOf(Protocol.of(profile)).map(({ name }) => name);
  return [
    ...(readings.length > 0 ? [`Readings: ${readings.join(', ')}.`] : []),
    ...(voiceOf(profile) === 'mute'
      ? ['It has no probe, so roverdeck cannot tell whether the board is there.']
      : []),
    ...(profile.watchdog_ms === 0 ? ['It has no watchdog, so it keeps going if its cable comes out.'] : []),
    ...(profile.full_speed_mps === undefined
      ? ['It has no full_speed_mps, so programs cannot drive it in m/s.']
      : []),
  ];
}

/** A name or a file alone means what it most likely does: print a shipped profile, and check a file. */
export function run({ args }: Invocation): number {
  const [first, second] = args;
  if (first === undefined || (first === 'list' && second === undefined)) return (list(), 0);
  const isVerb = first === 'print' || first === 'check';
  if (isVerb !== (second !== undefined))
    throw new UsageError('write "roverdeck profiles print NAME" or "roverdeck profiles check FILE"');
  const given = second ?? first;
  const { source, text } = profileText(files, given);
  const profile = parseProfile(files, text, given);
  if (isVerb ? first === 'print' : SHIPPED.has(source)) say(...text.trimEnd().split('\n'));
  else
    say(
      `${given} is a valid profile: ${profile.title}, ${profile.baud} baud. At a limit of 100% it sends:`,
      ...byteLines(Protocol.of(profile)),
      ...remarks(profile),
    );
  return 0;
}
