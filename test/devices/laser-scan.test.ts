import { expect, it } from 'vitest';
import { readLine } from '../../src/client/program/lines.js';
import { pack, unpack } from '../../src/client/protocol/scans.js';
import { MAX_REQUEST_BYTES } from '../../src/client/protocol/messages.js';
import { diceFor } from '../campaign/dice.js';

const RIG = [{ id: 'kmc', simulated: true, settings: { address: 'sim' } }];
const read = (text) => readLine(Buffer.from(text), RIG);
const SCAN = { angle_min: -3.14, angle_increment: 0.0175, range_max: 8, ranges: [1.2, null] };
const lineOf = (more) => JSON.stringify({ device: 'kmc', scan: { ...SCAN, ...more } });

it('reads the line of the manual', () => {
  expect(
    read(
      '{"device":"kmc","scan":{"angle_min":-3.14,"angle_increment":0.0175,"range_max":8,"ranges":[1.2,null]}}',
    ),
  ).toEqual({
    id: null,
    type: 'scan',
    device: 'kmc',
    scan: { angleMinRad: -3.14, stepRad: 0.0175, rangeMaxM: 8, rangesMm: Uint16Array.of(1200, 0) },
    stampMs: undefined,
  });
});

it('reads a LaserScan as Python writes it, with its words for what is no number', () => {
  const { scan, stampMs } = read(
    '{"device": "kmc", "scan": {"header": {"stamp": {"secs": 12, "nsecs": 500000000}, "frame_id": "NaN"}, ' +
      '"angle_min": 1.5, "angle_max": -1.5, "angle_increment": -0.5, "time_increment": 0.0, "scan_time": 0.1, ' +
      '"range_min": 0.12, "range_max": 100.0, "ranges": [Infinity, -Infinity, NaN, 0.0, 0.05, -1, 2.5], "intensities": []}}',
  );
  expect([[...scan.rangesMm], scan.rangeMaxM, stampMs]).toEqual([
    [60_000, 120, 0, 0, 0, 0, 2500],
    60,
    12_500,
  ]);
});

it('fits the largest scan in a line and in a request', () => {
  const ranges = Array(4096).fill(1.1 + 1 / 7000);
  const { scan } = read(
    lineOf({ angle_increment: 0.0015, ranges, intensities: ranges }).replaceAll(',', ', '),
  );
  expect(unpack(pack(scan))).toEqual(scan);
  expect(JSON.stringify(pack(scan)).length).toBeLessThan(MAX_REQUEST_BYTES - 1000);
});

it.each([
  [{ ranges: undefined }, 'scan.ranges must be a list of metres, got undefined'],
  [{ ranges: [] }, 'scan.ranges must have 1 to 4096 beams, got 0'],
  [{ ranges: Array(4097).fill(1) }, 'scan.ranges must have 1 to 4096 beams, got 4097'],
  [{ ranges: [1, '2'] }, 'scan.ranges[1] must be a number or null, got "2"'],
  [{ angle_min: -180 }, 'scan.angle_min must be an angle in radians, got -180'],
  [{ angle_min: undefined }, 'scan.angle_min is missing; it must be an angle in radians'],
  [{ angle_increment: 0 }, "scan.angle_increment must be a beam's width in radians, got 0"],
  [
    { angle_increment: 1, ranges: Array(360).fill(1) },
    'span more than a whole turn; give angle_increment in radians',
  ],
  [{ range_max: 8000 }, 'scan.range_max must be from 0.01 to 1000 m, got 8000'],
  [{ range_min: 9 }, 'scan.range_min must be from 0 to under range_max, got 9'],
  [{ stamp: 'now' }, 'scan.stamp must be a time in seconds, got "now"'],
  [{ rangemax: 8 }, 'unknown field "scan.rangemax"; did you mean range_max?'],
])('names the fault in scan %#', (more, text) => {
  expect(read(lineOf(more))).toEqual({ id: null, type: 'fault', text: expect.stringContaining(text) });
});

it('takes a scan only alone, and an e-stop beside one first', () => {
  expect(read(JSON.stringify({ device: 'kmc', mps: 1, scan: SCAN })).text).toBe(
    'a scan needs a line of its own',
  );
  expect(read('{"device":"kmc","scan":[1]}').text).toContain('scan must be an object');
  expect(read(JSON.stringify({ device: 'kmc', scan: SCAN, estop: true })).type).toBe('estop');
});

it('gives a scan that the socket takes, or a fault, for any damage to a line', () => {
  const { between, pick } = diceFor('scans');
  const whole = lineOf({ range_min: 0.1, stamp: 5, ranges: [1.5, null, 9, 0.25] });
  const types = new Set();
  for (let trial = 0; trial < 1000; trial++) {
    const at = between(0, whole.length);
    const line = read(
      whole.slice(0, at) +
        pick(['', '-', '9', 'e9', '[', '"', 'NaN', 'Infinity', '{}']) +
        whole.slice(at + between(0, 3)),
    );
    types.add(line.type);
    if (line.type === 'scan') expect(unpack(JSON.parse(JSON.stringify(pack(line.scan))))).toEqual(line.scan);
  }
  expect([...types].sort()).toEqual(['fault', 'scan']);
});
