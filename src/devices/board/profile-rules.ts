/** Checks that a profile makes sense, before a byte of it is sent. */
import { messageOf } from '../../base/errors.js';
import { round } from '../../base/range.js';
import { suggest } from '../../base/suggest.js';
import { wireMs } from './outbox.js';
import { axesOf, fromValues, spanOf } from './outputs.js';
import { isMetric, KNOWN_READINGS, MAX_EXTRAS, MAX_READINGS, type Profile, wheelOf } from './profile.js';
import { Protocol, templateOf } from './protocol.js';
import { meaningOf } from './reader.js';
import { readingsOf } from './readings.js';
import { WHEELS } from './stream.js';
import { ANYTHING, binaryTemplate, type Template, UNWANTED } from './templates.js';

/** A profile is stored in its device's ledger record, which is one page and holds more besides. */
export const MAX_STORED_BYTES = 1800;
const NAME = /^[a-z][a-z0-9_]{0,15}$/;
const AXES = ['left', 'right', 'forward', 'turn'];
const SHORTEST_WATCHDOG_MS = 100;
/** A drive command may keep the line busy this long, since a stop has to wait behind it. */
const LONGEST_DRIVE_MS = 100;

export type Path = readonly (string | number)[];

/** A mistake at a key of the profile. Its message goes on from the key's name, and gives the fix. */
export class ProfileError extends RangeError {
  constructor(
    readonly path: Path,
    message: string,
  ) {
    super(message);
  }
}

function demand(holds: unknown, path: Path, message: string): void {
  if (!holds) throw new ProfileError(path, message);
}

function compile(path: Path, make: () => Template): Template {
  try {
    return make();
  } catch (error) {
    throw new ProfileError(path, `cannot be read: ${messageOf(error)}`);
  }
}

const isText = ({ framing = 'lines' }: Profile): boolean => framing === 'lines';

/** `allowed` names the placeholders that it may hold. */
function checkTemplate(profile: Profile, path: Path, source: string, allowed: readonly string[]): Template {
  demand(
    /^[\0-\x7f]*$/.test(source),
    path,
    'has a character that is not ASCII; type it again, with straight quotes and plain spaces',
  );
  const ends = [...`\r\n${profile.line_end ?? ''}`];
  demand(
    !isText(profile) || !ends.some((end) => source.includes(end)),
    path,
    'must not hold a line end; roverdeck adds line_end, and a list gives several lines',
  );
  demand(
    profile.bus_address !== undefined || !source.includes('{bus}'),
    path,
    'has {bus}, and there is no bus_address; add one',
  );
  const template = compile(path, () => templateOf(source, profile));
  for (const { name, text } of template.placeholders) {
    demand(
      allowed.length > 0,
      path,
      `is a constant, and must not hold ${text}; write the value itself, such as 0`,
    );
    const names = allowed.filter((each) => each.length > 1);
    const fix = allowed.includes(ANYTHING) ? `, or add ${name} under [readings]` : '';
    demand(
      allowed.includes(name),
      path,
      `has the unknown placeholder ${text}; ${suggest(name, names).replace(/\?$/, fix ? '' : '?')}${fix}`,
    );
    if (name === ANYTHING && !isText(profile))
      demand(
        profile.framing === 'vesc' && source.trim().endsWith(text),
        path,
        'may hold {*} only at the end of a vesc frame; skip N bytes with {_:N}',
      );
  }
  demand(
    isText(profile) || (template.length > 0 && template.length <= 255),
    path,
    'must be 1 to 255 bytes long',
  );
  demand(
    !isText(profile) || !/\{[\w*]+\}\{\w+\}/.test(source.replaceAll('{bus}', '0')),
    path,
    'has two placeholders with nothing between them; separate them as the board does',
  );
  return template;
}

function checkLink(profile: Profile): void {
  const { line_end: lineEnd, resync, decimals, watchdog_ms: watchdogMs } = profile;
  if (isText(profile)) {
    demand(
      lineEnd,
      ['line_end'],
      'is missing; add line_end = "\\n" or "\\r", whichever ends a command for your board',
    );
    demand(
      !lineEnd!.includes('\\'),
      ['line_end'],
      'holds a backslash; write it in double quotes, as in "\\r"',
    );
    demand(
      /^[^\w\x80-\uffff .+-]+$/.test(lineEnd!),
      ['line_end'],
      'must be the characters themselves, such as "\\r\\n" or ";"',
    );
    demand(
      resync === undefined,
      ['resync'],
      'is for binary frames, since a line end does that job; remove it',
    );
  } else {
    demand(lineEnd === undefined, ['line_end'], 'is for framing = "lines"; remove it');
    demand(!decimals, ['decimals'], 'is for framing = "lines"; remove it');
    if (resync !== undefined)
      demand(
        compile(['resync'], () => binaryTemplate(resync)).placeholders.length === 0,
        ['resync'],
        'must be plain bytes',
      );
  }
  demand(
    watchdogMs === 0 || watchdogMs >= SHORTEST_WATCHDOG_MS,
    ['watchdog_ms'],
    `must be 0 for none, or at least ${SHORTEST_WATCHDOG_MS}; it is in milliseconds`,
  );
}

function checkDrive(profile: Profile): void {
  const { max, decimals = 0, dead_band: deadBand = 0, steered } = profile;
  const placeholders = profile.drive.flatMap(
    (source, at) => checkTemplate(profile, ['drive', at], source, AXES).placeholders,
  );
  const axes = axesOf(profile);
  const names = new Set(placeholders.map(({ name }) => name));
  demand(
    names.size === 2 && axes.every((axis) => names.has(axis)),
    ['drive'],
    'needs both {left} and {right}, or else both {forward} and {turn}',
  );
  demand(!steered || axes[0] === 'forward', ['steered'], 'needs {forward} and {turn} in drive');
  for (const key of ['turn_max', 'turn_centre'] as const)
    demand(profile[key] === undefined || axes[0] === 'forward', [key], 'needs {turn} in drive; remove it');
  for (const key of ['max', 'centre', 'turn_max', 'turn_centre'] as const) {
    const value = profile[key] ?? 0;
    demand(
      round(value, decimals) === value,
      [key],
      `is ${value}, which ${decimals} decimals cannot hold; ${isText(profile) ? 'raise decimals' : 'give a whole number'}`,
    );
  }
  demand(deadBand < max, ['dead_band'], `must be less than max, which is ${max}`);
  for (const { name, text, range: [least, most] = [-Infinity, Infinity] } of placeholders) {
    const [centre, reach] = spanOf(profile, name);
    const [low, high] = [centre - Math.abs(reach), centre + Math.abs(reach)];
    const key = name === 'turn' && profile.turn_max !== undefined ? 'turn_max' : 'max';
    demand(
      low >= least && high <= most,
      [key],
      `gives ${low} to ${high}, and ${text} holds only ${least} to ${most}; lower it, set a centre, or use a wider or signed type`,
    );
  }
}

function checkScale({ full_speed_mps: fullMps, steered, track_m, turn_radius_m }: Profile): void {
  const [needed, size] = steered ? ['turn_radius_m', turn_radius_m] : ['track_m', track_m];
  const [unused, other] = steered ? ['track_m', track_m] : ['turn_radius_m', turn_radius_m];
  demand(
    other === undefined,
    [unused],
    `is not for a ${steered ? '' : 'skid-'}steered vehicle; give ${needed}`,
  );
  demand(fullMps === undefined || size, ['full_speed_mps'], `needs ${needed} as well; add it`);
  demand(size === undefined || fullMps, [needed], 'needs full_speed_mps as well; add it');
}

function checkOthers(profile: Profile): void {
  const { probe = [], extras = {}, readings = {} } = profile;
  const check = (path: Path, sources: readonly string[] | string = [], allowed: string[] = []): void =>
    [sources].flat().forEach((source, at) => checkTemplate(profile, [...path, at], source, allowed));
  for (const [table, named] of Object.entries({ extras, readings }))
    for (const name of Object.keys(named))
      demand(
        NAME.test(name) && name !== WHEELS && !(name in {}),
        [table, name],
        'needs another name, of 1 to 16 small letters, digits and _',
      );
  demand(Object.keys(extras).length <= MAX_EXTRAS, ['extras'], `has over ${MAX_EXTRAS} entries; remove some`);
  check(['stop'], profile.stop);
  check(['start'], profile.start);
  for (const key of ['ack', 'refusal', 'ignore'] as const) check([key], profile[key], [UNWANTED, ANYTHING]);
  for (const [name, { send, stop }] of Object.entries(extras)) {
    check(['extras', name, 'send'], send);
    check(['extras', name, 'stop'], stop);
    demand(
      String(send) !== String(stop),
      ['extras', name, 'stop'],
      'is the same as send; a stop is repeated, so it must switch off and never toggle',
    );
  }
  for (const [at, { send, answer }] of probe.entries()) {
    check(['probe', at, 'send'], send);
    check(['probe', at, 'answer'], answer, [
      ...Object.keys({ ...KNOWN_READINGS, ...readings }),
      UNWANTED,
      ANYTHING,
    ]);
  }
}

/** What could be taken for something else, once it is bytes. */
function checkMeanings(protocol: Protocol): void {
  const { profile, commands, replies, isText: lines, lineEnd } = protocol;
  for (const form of commands.filter(({ meaning }) => meaning.type !== 'drive')) {
    const { meaning } = form;
    const read = meaningOf(protocol, protocol.encode(form), true);
    const [first, second] = fromValues(profile, read?.type === 'drive' ? read.values : {});
    const path = 'name' in meaning ? ['extras', meaning.name] : [meaning.type];
    demand(
      first === 0 && (second === 0 || profile.steered),
      path,
      'is a drive command that moves the wheels; give it the values for rest, or set centre',
    );
    demand(
      meaning.type !== 'probe' || read?.type === 'probe',
      path,
      'must be a command of its own, which only asks; for a board that only acknowledges, leave the probe out',
    );
  }
  const proofs = replies.filter(({ meaning }) => meaning.type === 'answer' && meaning.index === 0);
  const others = replies.filter((form) => !proofs.includes(form));
  const said = (form: (typeof replies)[number]): Buffer =>
    protocol.encode(form).subarray(0, lines ? -lineEnd.length : undefined);
  const isProof = (bytes: Buffer): boolean => {
    const read = meaningOf(protocol, bytes, false);
    return read?.type === 'answer' && read.index === 0;
  };
  const echoes = lines ? protocol.drive({}).map((line) => line.subarray(0, -lineEnd.length)) : [];
  const lookalikes = [...others.map(said), ...echoes, ...(lines ? [Buffer.from('~')] : [])];
  demand(
    proofs.map(said).every(isProof) && !lookalikes.some(isProof),
    ['probe', 0, 'answer'],
    'could be taken for another line; it shows that the board is listening, so give text that only this answer has',
  );
}

function checkReadings(protocol: Protocol): void {
  const { readings = {}, full_speed_mps: fullMps } = protocol.profile;
  const all = readingsOf(protocol);
  demand(all.length <= MAX_READINGS, ['probe'], `has over ${MAX_READINGS} readings; skip some with {_}`);
  const isAnswered = (name: string): boolean =>
    protocol.replies.some(({ template }) => template.placeholders.some((each) => each.name === name));
  for (const [name, { unit, as }] of Object.entries(readings)) {
    const path = ['readings', name];
    demand(isAnswered(name), path, `is in no answer; put {${name}} in a probe's answer, or remove it`);
    demand(
      as === undefined || all.some((reading) => reading.name === as),
      path,
      `stands for ${as}, which is in no answer; name a reading that is`,
    );
    const wheel = wheelOf(name);
    if (!wheel || !isMetric(unit)) continue;
    demand(wheel.counts === (unit === 'm'), path, `must have the unit "${wheel.counts ? 'm' : 'm/s'}"`);
    demand(fullMps, path, 'is in metres, which needs full_speed_mps; add it');
  }
}

/** Throws a ProfileError for the first mistake. */
export function checkProfile(profile: Profile): void {
  checkLink(profile);
  checkDrive(profile);
  checkScale(profile);
  checkOthers(profile);
  const protocol = Protocol.of(profile);
  checkMeanings(protocol);
  checkReadings(protocol);
  const driveMs = wireMs(
    protocol.drive(Object.fromEntries(AXES.map((axis) => [axis, -profile.max]))),
    profile.baud,
  );
  demand(
    driveMs <= LONGEST_DRIVE_MS,
    ['baud'],
    `is too slow: one drive command takes ${round(driveMs)} ms, and ${LONGEST_DRIVE_MS} is the most`,
  );
  const bytes = Buffer.byteLength(JSON.stringify(profile));
  demand(
    bytes <= MAX_STORED_BYTES,
    [],
    `takes ${bytes} bytes without its comments, and ${MAX_STORED_BYTES} is the most that is kept with an owed stop; remove what you do not need`,
  );
}
