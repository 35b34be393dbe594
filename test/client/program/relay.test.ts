import { expect, it, vi } from 'vitest';
import { ProgramRelay } from '../../../src/client/program/relay.js';
import { pass, useFakeClock } from '../../support/in-memory.js';
import { served } from '../../support/served.js';

useFakeClock();

const DRIVE = { device: 'kmc', mps: 0.5, radps: 0.2 };

/** An armed console that stays alive, and a program that it has handed over to. */
async function handedOver(early = '', lockstep = false) {
  const { armed, join, rigs, controller } = await served(['suspension', 'multivator', 'kmc']);
  const operator = await armed();
  const alive = setInterval(() => operator.client.send({ type: 'alive', atMs: operator.client.stamp() }), 40);
  const { client } = await join(true);
  client.send({ type: 'enrol', name: 'lane' });
  const allow = () => operator.ask({ type: 'allow', program: client.welcome.client });
  await pass(5);
  await allow();
  const printed = [];
  const output = { writableLength: 0, write: (text) => printed.push(JSON.parse(text)) };
  const ensureEstop = vi.fn();
  const complaints = [];
  const complain = (line) => complaints.push(line);
  const relay = new ProgramRelay(client, { output, ensureEstop, lockstep, complain, arm: false });
  relay.push(Buffer.from(early));
  await pass(200);
  const write = (...lines) => (
    relay.push(Buffer.from(lines.map((line) => `${JSON.stringify(line)}\n`).join(''))),
    pass(20)
  );
  const replies = () =>
    printed.filter(({ type }) => type === 'reply').map(({ id, ok, text }) => [id, ok, text]);
  const commanded = () => rigs.kmc.adapter.telemetry();
  return {
    operator,
    alive,
    client,
    allow,
    rigs,
    controller,
    relay,
    output,
    printed,
    write,
    replies,
    commanded,
    ensureEstop,
    complaints,
    statuses: () => printed.filter(({ type }) => type === 'status'),
  };
}

it('scales a speed over the limit with its curvature kept, as a command too, and names its sender', async () => {
  const { write, commanded, controller } = await handedOver();
  const senders = new Set();
  controller.on('request', ({ type }, by) => type === 'intent' && senders.add(by));
  for (const line of [
    { ...DRIVE, mps: 4, radps: 2 },
    { device: 'kmc', command: 'control 2 0.5' },
  ]) {
    await write(line);
    expect(commanded()).toMatchObject({ commandedMps: 1, commandedCurvature: 0.5 });
  }
  expect([...senders]).toEqual(['lane']);
});

it('lets the newest line win, and sends a device at most a hundred a second', async () => {
  const { relay, write, replies, rigs } = await handedOver();
  await write({ ...DRIVE, id: 1 }, { ...DRIVE, id: 2 });
  expect(replies()).toEqual([
    [1, true, 'replaced by a newer line'],
    [2, true, 'accepted'],
  ]);
  rigs.suspension.wire.sent.length = 0;
  for (let count = 1; count <= 1000; count++)
    await (relay.push(Buffer.from(`{"device":"suspension","forward":${count % 2 ? 0.5 : 1}}\n`)), pass(1));
  await pass(15);
  expect([rigs.suspension.wire.sent.length <= 102, rigs.suspension.sim.left]).toEqual([true, 64]);
});

it('sends a stop or a reversal at once amid a flood, but no more than a hundred of those a second', async () => {
  const { relay, rigs } = await handedOver();
  const line = (forward) => (
    relay.push(Buffer.from(`{"device":"suspension","forward":${forward}}\n`)),
    pass(1)
  );
  for (const [forward, left] of [
    [-1, -64],
    [0, 0],
    [-1, -64],
    [1, 64],
  ]) {
    for (let count = 0; count < 22; count++) await line(0.5 * (forward === 1 ? -1 : 1));
    await line(forward);
    expect(rigs.suspension.sim.left).toBe(left);
    await pass(10);
  }
  const moves = vi.spyOn(rigs.suspension.session, 'move');
  for (let count = 0; count < 1000; count++) await line([1, 0.5, -1][count % 3]);
  expect(moves.mock.calls.length).toBeGreaterThan(90);
  expect(moves.mock.calls.length).toBeLessThanOrEqual(201);
});

it('stops 250 ms into a silence that bad lines do not break, makes safe, and needs handing over again', async () => {
  const { write, relay, rigs, replies, allow } = await handedOver();
  await write({ device: 'multivator', command: 'SetMode Diagnostics; DiagSet Sprayer[01]=ON' }, DRIVE);
  const moving = () => [rigs.kmc.sim.moving, rigs.multivator.sim.moving];
  for (let count = 0; count < 10; count++) await write({ ...DRIVE, mps: 99 });
  expect(moving()).toEqual([true, true]);
  relay.push(Buffer.from(`${'x'.repeat(9000)}\n`));
  await pass(60);
  await write(DRIVE);
  expect([
    moving(),
    replies()
      .slice(-3)
      .map(([, , text]) => text),
  ]).toEqual([
    [false, false],
    ['the line is over 4096 bytes', 'stopped: it fell silent', 'no operator has handed over to this program'],
  ]);
  await allow();
  expect((await write(DRIVE), rigs.kmc.sim.moving)).toBe(true);
});

it('keeps a sprayer on with empty lines, and makes it safe when the program goes', async () => {
  const { write, rigs, client } = await handedOver();
  await write({ device: 'multivator', command: 'SetMode Diagnostics; DiagSet Sprayer[01]=ON' });
  for (let count = 0; count < 5; count++) await (write({}), pass(800));
  expect(rigs.multivator.sim.moving).toBe(true);
  client.close();
  expect((await pass(20), rigs.multivator.sim.moving)).toBe(false);
});

it('moves nothing with lines from before it started, but answers their queries', async () => {
  const { rigs, replies } = await handedOver(
    `${JSON.stringify(DRIVE)}\n{"device":"multivator","command":"GetState Mode","id":1}\n`,
  );
  expect([rigs.kmc.sim.moving, replies()]).toEqual([
    false,
    [
      [null, false, 'the request arrived late'],
      [1, true, 'Unset'],
    ],
  ]);
});

it('moves nothing with lines that waited while it stood still', async () => {
  const { relay, client, rigs, replies } = await handedOver();
  const real = performance.now.bind(performance);
  const stamp = client.stamp();
  vi.spyOn(client, 'stamp').mockReturnValue(stamp);
  const ahead = vi.spyOn(performance, 'now').mockImplementation(() => real() + 400);
  relay.push(Buffer.from(`${JSON.stringify(DRIVE)}\n`));
  ahead.mockRestore();
  await pass(20);
  expect([rigs.kmc.sim.moving, replies()]).toEqual([false, [[null, false, 'the request arrived late']]]);
});

it("stops when the operator's link stalls, and for good when the operator drives", async () => {
  const { write, alive, rigs, operator, commanded } = await handedOver();
  await write(DRIVE);
  clearInterval(alive);
  for (let count = 0; count < 14; count++) await write(DRIVE);
  expect(rigs.kmc.sim.moving).toBe(false);
  await operator.ask({ type: 'alive' });
  expect((await write(DRIVE), rigs.kmc.sim.moving)).toBe(true);
  await operator.ask({ type: 'intent', device: 'kmc', motion: { forward: -1, turn: 0 }, press: '1' });
  await write(DRIVE);
  expect(commanded()).toMatchObject({ commandedMps: -1, commandedCurvature: 0 });
});

it('skips status lines while its output is not read, and can e-stop all the same', async () => {
  const { output, printed, write, controller } = await handedOver();
  expect(printed.at(-1)).toMatchObject({ type: 'status', version: 1, mode: 'armed', allowed: true });
  printed.length = 0;
  output.writableLength = 1;
  await pass(500);
  await write(DRIVE, { estop: 'lidar lost' });
  expect([printed.filter(({ type }) => type === 'status'), controller.snapshot().cause]).toEqual([
    [],
    'lidar lost by lane',
  ]);
});

it('has an e-stop seen through, should the controller be frozen', async () => {
  const { write, ensureEstop } = await handedOver();
  await write(DRIVE, { estop: 'lidar lost' });
  expect(ensureEstop.mock.calls).toEqual([['lidar lost']]);
});

it('refuses SI units where the scale is not known', async () => {
  const { write, replies } = await handedOver();
  await write({ ...DRIVE, device: 'suspension' });
  expect(replies()).toEqual([[null, false, expect.stringContaining('use forward and turn')]]);
});

it.each([
  ['{"id": 7, "estop": "lidar lost", "range": Infinity}\n', 'the line is not JSON'],
  ['{\n  "id": 7,\n  "estop": "lidar lost"\n}\n', 'the line is not JSON'],
  [`{"scan":[${'1.5,'.repeat(9000)}1],"id":7,"estop":"lidar lost"}\n`, 'the line is over 4096 bytes'],
  ['{"id":7,"estop":"lidar lost"}', 'the line has no line end'],
])('obeys e-stop %# in spite of its form, and complains afterwards', async (text, fault) => {
  const { relay, controller, replies, complaints, ensureEstop } = await handedOver();
  relay.push(Buffer.from(text));
  await pass(30);
  expect([controller.snapshot().cause, ensureEstop.mock.calls]).toEqual([
    'lidar lost by lane',
    [['lidar lost']],
  ]);
  await pass(200);
  const complaint = expect.stringContaining(`taken as an e-stop, although ${fault}`);
  expect(replies()).toContainEqual([7, true, 'accepted']);
  expect(replies()).toContainEqual([null, false, complaint]);
  expect(complaints).toContainEqual(complaint);
});

it('in lockstep, gives a slow program one fresh status for each answer, however many lines that has', async () => {
  const { relay, statuses, rigs, operator } = await handedOver('', true);
  for (let turn = 1; turn <= 20; turn++) {
    await pass(170);
    expect(statuses()).toHaveLength(turn);
    for (const line of [DRIVE, {}]) await (relay.push(Buffer.from(`${JSON.stringify(line)}\n`)), pass(2));
    await pass(6);
    expect(statuses().at(-1).devices).toEqual(operator.client.snapshot.devices);
    expect(rigs.kmc.sim.moving).toBe(true);
  }
});

it('in lockstep, never repeats a status for a quick program, and says when it waits for an answer', async () => {
  const { write, statuses, complaints } = await handedOver('', true);
  for (let count = 0; count < 50; count++) await write({});
  expect(statuses().length).toBeLessThanOrEqual(12);
  await pass(10_000);
  expect(complaints).toEqual([expect.stringContaining('--lockstep waits for an answer')]);
});

it('tells a program that does not flush to do so', async () => {
  const { write, complaints } = await handedOver();
  await pass(4000);
  await write(...Array(150).fill(DRIVE));
  await pass(4000);
  expect(complaints).toEqual([
    expect.stringMatching(/^no line has come yet.*flush=True/),
    expect.stringMatching(/^150 motion lines came at once.*flush=True/),
    expect.stringMatching(/^stopped: it fell silent; write at least every 250 ms.*timeout_ms/),
  ]);
});

it('complains of each kind of refusal once, with the fix, and counts the rest', async () => {
  const { write, complaints, operator, relay, controller } = await handedOver();
  await operator.ask({ type: 'disarm', cause: '' });
  for (let count = 0; count < 100; count++) await write({ ...DRIVE, mps: 31 + count }, DRIVE);
  relay.advice.sumUp();
  expect(complaints).toEqual([
    'refused: mps must be -30 to 30, got 31',
    'refused: not armed; press r and then i at the console, or give pipe --arm',
    'refused: mps must be -30 to 30, got 130 (99 more times)',
    'refused: not armed; press r and then i at the console, or give pipe --arm (99 more times)',
  ]);
  expect(controller.entries.at(-1).text).toMatch(/^Refused lane's line: mps must be -30 to 30/);
});
