import fc from 'fast-check';
import { expect, it } from 'vitest';
import { EstopAwareLines } from '../../../src/client/protocol/estop-text.js';
import { pass, useFakeClock } from '../../support/in-memory.js';
import { served } from '../../support/served.js';

useFakeClock();

/** The causes found when the input comes in pieces of that size, with a pause after each. */
async function causesIn(input, size = Infinity, pauseMs = 0) {
  const causes = [];
  const lines = new EstopAwareLines(4096, (read) =>
    causes.push(...read.flatMap(({ estop }) => estop?.cause ?? [])),
  );
  const bytes = Buffer.from(input);
  for (let at = 0; at < bytes.length; at += size) {
    lines.push(bytes.subarray(at, at + size));
    if (pauseMs > 0) await pass(pauseMs);
  }
  await pass(25);
  return causes;
}

it.each([
  ['{"estop": "lidar lost", "range": Infinity}\n', 'lidar lost'],
  ['{"range": NaN, "estop": true}\n', 'e-stop'],
  ['{"estop": NaN}\n', 'e-stop'],
  ['{\r\n    "estop":\r\n\r\n    "lidar lost"\r\n}\r\n', 'lidar lost'],
  [`{"estop":${' '.repeat(5000)}"lidar lost"}\n`, 'lidar lost'],
  [`{"estop":"${'x'.repeat(9000)}"}\n`, `${'x'.repeat(199)}…`],
  [`{"scan":[${'1.5,'.repeat(2000)}1],"estop":"too near"}\n`, 'too near'],
  ["{'estop': 'lidar lost'}\n", 'lidar lost'],
  ['b\'{"estop": "lidar lost"}\'\n', 'lidar lost'],
  ['"{\\"estop\\": \\"lidar lost\\"}"\n', 'lidar lost'],
  ['{"mps":1}{"estop":"lidar lost"}', 'lidar lost'],
  ['{"mps":1}\r{"estop":"lidar lost"}\r', 'lidar lost'],
  ['[{"estop":{"why":1}}]\n', 'e-stop'],
  ['{"E-Stop": True}\n', 'e-stop'],
  ['{emergencyStop: 1}\n', 'e-stop'],
  ['{"e_stop": "\x1b[2J"}\n', '?[2J'],
  ['{"type":"estop","reason":"lidar lost"}\n', 'lidar lost'],
  ['{"device":"kmc","command":"speed; estop"}\n', 'e-stop'],
  ['estop\n', 'e-stop'],
  ['"ESTOP"\n', 'e-stop'],
  ['ESTOP: \n', 'e-stop'],
  ['e-stop now\n', 'e-stop'],
  ["{'estop'}\n", 'e-stop'],
  [Buffer.from('\ufeff{"estop":"lidar lost"}\r\n', 'utf16le'), 'lidar lost'],
])('finds e-stop %#, whole and byte by byte', async (input, cause) => {
  expect(await causesIn(input)).toEqual([cause]);
  expect(await causesIn(input, 1)).toHaveLength(1);
});

it.each([
  '{"estop": false, "mps": NaN}\n',
  "{'estop': False}\n",
  "{'estop' : None}\n",
  '{\n  "estop":\n    null\n}\n',
  'estop=0\n',
  '{"id":"estop","mps":NaN}\n',
  '{"mode":"estop","stop":{"kind":"estop"}}\n',
  '{"clear_estop": true, "estop_pressed": 1}\n',
  'waiting for the stop\n',
  '[estop] monitor started\n',
  `${'no_'.repeat(170)}estop: 1 ${'y'.repeat(600)}\n`,
])('finds none in %j, wherever it breaks off', async (input) => {
  expect([await causesIn(input), await causesIn(input, 1, 25)]).toEqual([[], []]);
});

it('finds an e-stop after any other input, however that is cut', async () => {
  const noise = fc.uint8Array({ maxLength: 6000, size: 'max' });
  await fc.assert(
    fc.asyncProperty(noise, fc.integer({ min: 20, max: 5000 }), async (bytes, size) => {
      const input = Buffer.concat([bytes, Buffer.from('{"estop":"x"}')]);
      expect(await causesIn(input, size)).not.toEqual([]);
    }),
    { numRuns: 30 },
  );
});

it.each([
  ['{"type":"estop"}\n', 'e-stop'],
  ['{"type":"estop","cause":"x"}', 'x'],
  ['{\n "cause": "x",\n "type": "estop"\n}\n', 'x'],
  [`{"type":"estop","cause":"${'x'.repeat(5000)}"}\n`, `${'x'.repeat(199)}…`],
  ['estop\n', 'e-stop'],
])("is obeyed on the controller's socket: %#", async (text, cause) => {
  const { connect, controller } = await served();
  connect().near.write(text);
  await pass(30);
  expect(controller.snapshot()).toMatchObject({ mode: 'estop', cause: `${cause} by a client` });
});

it('is obeyed as a command, for any device', async () => {
  const { join, mode } = await served();
  await (await join()).ask({ type: 'command', device: 'suspension', command: 'e-stop' });
  expect(mode()).toBe('estop');
});

it.each([
  'e-stop monitor started',
  'Emergency stop cleared.',
  'estop is not pressed',
  'E-stop button: released',
  'estop: ok, speed: 3',
  'estop=inactive',
  "{'estop': 0.0}",
  "{'estop': np.False_}",
  "{'type': 'status', 'version': 1, 'mode': 'estop', 'causes': ['e-stop by lane', 'estop: too near by lane']}",
])('finds none in what a program prints about its e-stop: %s', async (line) => {
  expect(await causesIn(`${line}\n`)).toEqual([]);
});

it.each([
  'estop: path not clear',
  'ESTOP lidar not ok',
  'estop button pressed',
  "{'type': 'status', 'estop': True}",
  'estop: not safe',
  'estop: 0.3 m to the wall',
  'estop ok\nestop',
  "{'estop': 'disabled'}",
])('is not calmed by the words in %j', async (line) => {
  expect(await causesIn(`${line}\n`)).toHaveLength(1);
});
