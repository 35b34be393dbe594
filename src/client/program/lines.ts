/** Format version 1 of the lines that a program writes to `roverdeck pipe`. docs/reference/formats.md describes it. */
import { messageOf } from '../../base/errors.js';
import { inRange } from '../../base/range.js';
import { suggest } from '../../base/suggest.js';
import { printable } from '../../base/text.js';
import { parseWithInfinity, readScan, type StampedScan } from '../../devices/laser-scan.js';
import { deviceAmong, readCommands } from '../../devices/script-commands.js';
import { movesSideways } from '../../devices/status.js';
import type { Motion } from '../../safety/supervisor.js';
import type { InputLine } from '../protocol/estop-text.js';
import type { Rig } from '../protocol/messages.js';

export const LINES_VERSION = 1;
/** With its line end. */
export const MAX_LINE_BYTES = 4096;
/** 4,096 beams fit, each with an intensity, as Python writes them. */
export const MAX_SCAN_LINE_BYTES = 256 * 1024;
export const MAX_TEXT = 200;
/** Far beyond any such vehicle, to catch a wrong unit. What is over the speed limit is scaled down later. */
const [MAX_MPS, MAX_RADPS] = [30, 100];
const FIELDS = [
  'id',
  'version',
  'device',
  'mps',
  'radps',
  'sideways_mps',
  'forward',
  'turn',
  'command',
  'estop',
  'scan',
];

export type LineId = string | number | null;

export type Line = { readonly id: LineId } & (
  | { readonly type: 'keep-alive' }
  /** `complaint` is what was wrong with its form. */
  | { readonly type: 'estop'; readonly cause: string; readonly complaint?: string }
  | { readonly type: 'fault'; readonly text: string }
  | ({ readonly type: 'scan'; readonly device: string } & StampedScan)
  /** One-off commands in order, and then any motion that lasts only while it is renewed. */
  | {
      readonly type: 'commands';
      readonly device: string;
      readonly commands: string[];
      readonly motion?: Motion | undefined;
    }
);

type Fields = Readonly<Record<string, unknown>>;

function fieldsOf(bytes: Buffer | null): Fields {
  if (!bytes) throw new RangeError(`the line is over ${MAX_SCAN_LINE_BYTES} bytes`);
  const text = String(bytes).replace(/^\ufeff/, '');
  const isScan = /"scan"\s*:\s*{/.test(text);
  if (!isScan && bytes.length > MAX_LINE_BYTES)
    throw new RangeError(`the line is over ${MAX_LINE_BYTES} bytes`);
  let value: unknown;
  try {
    value = isScan ? parseWithInfinity(text) : JSON.parse(text);
  } catch {
    throw new RangeError('the line is not JSON; write one object a line, with finite numbers');
  }
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return { ...value };
  throw new RangeError('the line must be a JSON object');
}

function numberIn(fields: Fields, name: string, most: number): number {
  const value = name in fields ? fields[name] : 0;
  if (typeof value !== 'number')
    throw new RangeError(`${name} must be a number, got ${JSON.stringify(value)}`);
  return inRange(name, value, -most, most);
}

function commandsIn(fields: Fields, rig: Rig, id: LineId): Line {
  const { version = LINES_VERSION, device: name, command } = fields;
  const unknown = Object.keys(fields).find((field) => !FIELDS.includes(field));
  if (unknown !== undefined) throw new RangeError(`unknown field "${unknown}"; ${suggest(unknown, FIELDS)}`);
  if (version !== LINES_VERSION) throw new RangeError(`version must be ${LINES_VERSION}`);
  if (id === null && (fields['id'] ?? null) !== null) throw new RangeError('id must be a number or text');
  const has = (...names: string[]): boolean => names.some((field) => field in fields);
  const hasSpeeds = has('mps', 'radps', 'sideways_mps');
  const kinds = [hasSpeeds, has('forward', 'turn'), has('command'), has('scan')].filter(Boolean).length;
  if (kinds === 0 && name === undefined) return { id, type: 'keep-alive' };
  if (kinds !== 1)
    throw new RangeError(
      has('scan')
        ? 'a scan needs a line of its own'
        : 'give mps and radps, or forward and turn, or a command',
    );

  const ids = rig.map((entry) => entry.id);
  if (typeof name !== 'string') throw new RangeError(`device must be one of ${ids.join(', ')}`);
  const device = deviceAmong(name, rig);
  if (has('scan')) return { id, type: 'scan', device: device.id, ...readScan(fields['scan'], true) };
  const line = { id, type: 'commands', device: device.id } as const;
  const entry = rig[ids.indexOf(device.id)]!;
  if (has('command')) {
    if (typeof command !== 'string' || command.length > MAX_TEXT)
      throw new RangeError(`command must be text of at most ${MAX_TEXT} characters`);
    const steps = readCommands(device, command, entry.settings);
    const estop = steps.find(({ kind }) => kind === 'estop');
    if (estop) return { id, type: 'estop', cause: `${estop.command} command` };
    const commands = steps.flatMap((step) => (step.motion ? [] : step.command));
    return { ...line, commands, motion: steps.at(-1)!.motion };
  }
  const sidewaysMps = numberIn(fields, 'sideways_mps', MAX_MPS);
  if (sidewaysMps !== 0 && !movesSideways(entry))
    throw new RangeError(`${device.id} cannot move sideways; that needs a ROS robot with max_sideways_mps`);
  const motion = hasSpeeds
    ? {
        mps: numberIn(fields, 'mps', MAX_MPS),
        radps: numberIn(fields, 'radps', MAX_RADPS),
        ...(sidewaysMps !== 0 && { sidewaysMps }),
      }
    : { forward: numberIn(fields, 'forward', 1), turn: numberIn(fields, 'turn', 1) };
  return { ...line, commands: [], motion };
}

/** Never throws. `null` stands for a line that was too long. */
export function readLine(bytes: Buffer | null, rig: Rig): Line {
  let id: LineId = null;
  try {
    const fields = fieldsOf(bytes);
    const { id: given, estop = false } = fields;
    if (typeof given === 'number' || typeof given === 'string') id = given;
    // An e-stop is obeyed whatever else is wrong with its line.
    if (estop === false || estop === null) return commandsIn(fields, rig, id);
    return {
      id,
      type: 'estop',
      cause: printable(typeof estop === 'string' && estop ? estop : 'e-stop', MAX_TEXT),
    };
  } catch (error) {
    return { id, type: 'fault', text: printable(messageOf(error)) };
  }
}

/** As `readLine`, but a line that is at fault and seems to hold an e-stop is one. */
export function readInput({ bytes, estop, unended }: InputLine, rig: Rig): Line {
  const line = readLine(bytes, rig);
  if (line.type !== 'fault' || !estop) return line;
  const complaint = unended ? 'the line has no line end' : line.text;
  return { id: line.id ?? estop.id, type: 'estop', cause: estop.cause, complaint };
}
