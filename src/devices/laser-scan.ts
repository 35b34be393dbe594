/** Reads a scan that has the fields of a ROS LaserScan, whether a bridge or a program sent it. Pure. */
import { suggest } from '../base/suggest.js';
import { printable } from '../base/text.js';
import type { Scan } from '../safety/scan.js';

export const MAX_BEAMS = 4096;
/** A scanner that reaches further is taken to reach this far, so that a range fits 16 bits. */
export const MAX_RANGE_M = 60;
const FIELDS = ['angle_min', 'angle_increment', 'range_min', 'range_max', 'ranges', 'stamp'];
const UNUSED_FIELDS = ['header', 'angle_max', 'time_increment', 'scan_time', 'intensities'];
/** A scan of a whole turn often ends with the beam that it began with, and its step is often rounded. */
const WHOLE_TURN_RAD = 2 * Math.PI * 1.05;
/** A string, which stays as it is, or one of Python's words for a number that JSON lacks. */
const STRING_OR_NON_FINITE = /("[^"\\]*(?:\\.[^"\\]*)*"?)|-?NaN|(-?)Inf(?:inity)?/g;

type Fields = Readonly<Record<string, unknown>>;

export interface StampedScan {
  readonly scan: Scan;
  /** When it was taken, on any clock of the sender's. */
  readonly stampMs: number | undefined;
}

/** As `JSON.parse`, but it also takes a bare NaN, as null, and a bare Infinity. */
export function parseWithInfinity(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const plain = (_: string, string?: string, sign?: string): string =>
      string ?? (sign === undefined ? 'null' : `${sign}1e999`);
    return JSON.parse(text.replace(STRING_OR_NON_FINITE, plain));
  }
}

const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function shown(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  return typeof value === 'string' ? `"${printable(value, 20)}"` : String(value);
}

function numberIn(fields: Fields, name: string, rule: string, fits: (value: number) => boolean): number {
  const value = fields[name];
  if (typeof value === 'number' && fits(value)) return value;
  throw new RangeError(
    `scan.${name} ${value === undefined ? `is missing; it must be ${rule}` : `must be ${rule}, got ${shown(value)}`}`,
  );
}

/** ROS 1 and ROS 2 name the parts of a stamp differently, and in both, zero means that there is none. */
function stampOf(fields: Fields): number | undefined {
  if ('stamp' in fields)
    return numberIn(fields, 'stamp', 'a time in seconds', (s) => Math.abs(s) < 1e11) * 1000;
  const { header } = fields;
  const {
    sec,
    nanosec,
    secs = sec,
    nsecs = nanosec,
  } = isFields(header) && isFields(header['stamp']) ? header['stamp'] : {};
  const stampMs = typeof secs === 'number' && typeof nsecs === 'number' ? secs * 1000 + nsecs / 1e6 : 0;
  return Number.isFinite(stampMs) && stampMs !== 0 ? stampMs : undefined;
}

/** As in ROS, -Infinity is something too close to measure, and any other range under the minimum is no reading. */
function millimetres(ranges: readonly unknown[], minM: number, maxM: number): Uint16Array {
  const rangesMm = new Uint16Array(ranges.length);
  for (let beam = 0; beam < ranges.length; beam++) {
    const range = ranges[beam];
    if (range === null) continue;
    if (typeof range !== 'number')
      throw new RangeError(`scan.ranges[${beam}] must be a number or null, got ${shown(range)}`);
    if (range === -Infinity) rangesMm[beam] = Math.max(1, minM * 1000);
    else if (range >= minM) rangesMm[beam] = Math.min(range, maxM) * 1000;
  }
  return rangesMm;
}

/** Throws a RangeError that names the fault. With `strict`, a field that a LaserScan lacks is one. */
export function readScan(fields: unknown, strict: boolean): StampedScan {
  if (!isFields(fields))
    throw new RangeError('scan must be an object with angle_min, angle_increment, range_max and ranges');
  const unknown = strict && Object.keys(fields).find((name) => ![...FIELDS, ...UNUSED_FIELDS].includes(name));
  if (unknown)
    throw new RangeError(`unknown field "scan.${printable(unknown, 40)}"; ${suggest(unknown, FIELDS)}`);
  const { ranges } = fields;
  if (!Array.isArray(ranges))
    throw new RangeError(`scan.ranges must be a list of metres, got ${shown(ranges)}`);
  if (ranges.length === 0 || ranges.length > MAX_BEAMS)
    throw new RangeError(`scan.ranges must have 1 to ${MAX_BEAMS} beams, got ${ranges.length}`);
  const isAngle = (rad: number): boolean => Math.abs(rad) <= WHOLE_TURN_RAD;
  const angleMinRad = numberIn(fields, 'angle_min', 'an angle in radians', isAngle);
  const stepRad = numberIn(
    fields,
    'angle_increment',
    "a beam's width in radians",
    (rad) => rad !== 0 && isAngle(rad),
  );
  if (!isAngle(stepRad * (ranges.length - 1)))
    throw new RangeError(
      `the scan's ${ranges.length} beams span more than a whole turn; give angle_increment in radians`,
    );
  const maxM = numberIn(fields, 'range_max', 'from 0.01 to 1000 m', (m) => m >= 0.01 && m <= 1000);
  const rangeMaxM = Math.min(MAX_RANGE_M, maxM);
  const minM = numberIn(
    { range_min: 0, ...fields },
    'range_min',
    'from 0 to under range_max',
    (m) => m >= 0 && m < rangeMaxM,
  );
  const rangesMm = millimetres(ranges, minM, rangeMaxM);
  const scan = { angleMinRad, stepRad, ...(minM > 0 && { rangeMinM: minM }), rangeMaxM, rangesMm };
  return { scan, stampMs: stampOf(fields) };
}
