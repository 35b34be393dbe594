import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readLine } from '../../../src/client/program/lines.js';
import { deviceNamed } from '../../../src/devices/index.js';

const RIG = ['suspension', 'multivator', 'kmc'].map((id) => ({
  id,
  settings: deviceNamed(id).settings.parse({}),
}));
const read = (text) => readLine(Buffer.from(text), RIG);

it('reads format version 1', () => {
  const lines = readFileSync('test/fixtures/program-lines-v1.jsonl', 'utf8').trim().split('\n');
  expect(lines.map(read)).toEqual([
    { id: null, type: 'commands', device: 'kmc', commands: [], motion: { mps: 0.5, radps: 0.2 } },
    { id: 7, type: 'commands', device: 'suspension', commands: [], motion: { forward: 0.5, turn: 0 } },
    {
      id: 'row 3',
      type: 'commands',
      device: 'multivator',
      commands: ['SetMode Processing', 'Process #11000'],
    },
    { id: null, type: 'commands', device: 'kmc', commands: [], motion: { forward: 1, turn: -1 } },
    { id: null, type: 'estop', cause: 'lidar lost' },
    { id: null, type: 'keep-alive' },
  ]);
});

it('reads a sideways speed, and leaves out one of zero', () => {
  const rig = [...RIG, { id: 'ros', settings: deviceNamed('ros').settings.parse({ max_sideways_mps: 0.4 }) }];
  const motionIn = (text) => readLine(Buffer.from(text), rig).motion;
  expect(motionIn('{"device":"ros","sideways_mps":-0.1}')).toEqual({ mps: 0, radps: 0, sidewaysMps: -0.1 });
  expect(motionIn('{"device":"kmc","mps":1,"sideways_mps":0}')).toStrictEqual({ mps: 1, radps: 0 });
});

it.each([
  ['{"device":"kmc","mps":NaN}', 'not JSON'],
  ['[1]', 'must be a JSON object'],
  ['{"device":"kmc","mps":1e999}', 'mps must be -30 to 30, got Infinity'],
  ['{"device":"kmc","mps":null}', 'mps must be a number, got null'],
  ['{"device":"kmc","forward":2}', 'forward must be -1 to 1, got 2'],
  ['{"device":"kmc","mps":1,"turn":1}', 'give mps and radps, or'],
  ['{"device":"kmc"}', 'give mps and radps, or'],
  ['{"device":"kmc","mps":1,"radsp":1}', 'did you mean radps?'],
  ['{"mps":1}', 'device must be one of suspension, multivator, kmc'],
  ['{"device":"battlecreek","forward":1}', 'unknown device'],
  ['{"device":"multivator","command":"KeepAlive; DiagSet Hitch=300"}', 'height must be 0–100'],
  ['{"device":"kmc","command":5}', 'command must be text'],
  ['{"device":"kmc","sideways_mps":0.1}', 'kmc cannot move sideways'],
  ['{"version":2}', 'version must be 1'],
  ['{"id":[]}', 'id must be a number or text'],
])('names the fault in %s', (text, fault) => {
  expect(read(text)).toEqual({ id: null, type: 'fault', text: expect.stringContaining(fault) });
});

it('obeys an e-stop whatever else its line holds, and takes a mark and CRLF', () => {
  expect(read('\ufeff{"estop":true,"version":9,"x":1,"id":1}\r\n')).toEqual({
    id: 1,
    type: 'estop',
    cause: 'e-stop',
  });
  expect(read('{"estop":false}').type).toBe('keep-alive');
});

it('gives a fault or motion in range for any line', () => {
  const fields = fc.dictionary(
    fc.constantFrom('id', 'device', 'mps', 'radps', 'forward', 'turn', 'command', '__proto__'),
    fc.oneof(fc.constant('kmc'), fc.double(), fc.jsonValue()),
  );
  fc.assert(
    fc.property(
      fc.oneof(
        fc.string({ unit: 'binary' }),
        fields.map((value) => JSON.stringify(value)),
      ),
      (text) => {
        const { type, motion = {}, text: fault = '' } = read(text);
        expect(type).toMatch(/^(fault|commands|keep-alive)$/);
        expect(Object.values(motion).filter((value) => !(Math.abs(value) <= 100))).toEqual([]);
        expect(fault).not.toMatch(/[\0-\x1f]/);
      },
    ),
  );
});

it("takes a device's own e-stop command for an e-stop, which gets past a frozen controller", () => {
  expect(read('{"device":"multivator","command":"Estop"}')).toEqual({
    id: null,
    type: 'estop',
    cause: 'Estop command',
  });
});
