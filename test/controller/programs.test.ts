import { describe, expect, it } from 'vitest';
import { pass, useFakeClock } from '../support/in-memory.js';
import { served } from '../support/served.js';

useFakeClock();

const FORWARD = { forward: 1, turn: 0 };

/** An armed console that stays alive, and an attached program. */
async function attached(ids, settings = {}) {
  const { armed, join, rigs, controller } = await served(ids, { timeout_ms: 250, ...settings });
  const operator = await armed();
  const alive = setInterval(() => operator.client.send({ type: 'alive', atMs: operator.client.stamp() }), 40);
  const { client } = await join(true);
  client.send({ type: 'enrol', name: 'lane' });
  await pass(5);
  return {
    operator,
    alive,
    rigs,
    controller,
    allow: () => operator.ask({ type: 'allow', program: client.welcome.client }),
    send: (request) => client.send({ atMs: client.stamp(), press: 'line', ...request }),
    seen: () => operator.client.snapshot.programs[0],
    warnings: () => controller.entries.filter(({ level }) => level === 'warn').map(({ text }) => text),
  };
}

it('shows what a program asks for and how often, and that it only waits for the hand-over', async () => {
  const { send, seen, warnings } = await attached(['kmc']);
  for (let count = 0; count < 50; count++) {
    send({ type: 'intent', device: 'kmc', motion: { mps: 0.5, radps: -0.2 } });
    await pass(50);
  }
  expect(seen()).toMatchObject({
    name: 'lane',
    rateHz: 20,
    timeoutMs: 250,
    asked: { device: 'kmc', text: '0.50 m/s, -0.20 rad/s', ageS: 0 },
    refused: { text: 'no operator has handed over to this program', waiting: true },
  });
  await pass(5200);
  expect([seen().rateHz, seen().asked.ageS, seen().refused, warnings()]).toEqual([0, 5, undefined, []]);
});

it('stops showing that a program waits as soon as it is handed over to', async () => {
  const { send, seen, allow } = await attached(['kmc']);
  send({ type: 'intent', device: 'kmc', motion: FORWARD });
  await pass(150);
  expect(seen().refused).toMatchObject({ waiting: true });
  await allow();
  await pass(150);
  expect([seen().allowed, seen().refused]).toEqual([true, undefined]);
});

it('shows the operator what a device refuses, and logs it once in 30 s', async () => {
  const { send, seen, warnings, allow } = await attached(['multivator']);
  await allow();
  for (let count = 0; count < 62; count++) {
    send({ type: 'command', device: 'multivator', command: 'Process #11000' });
    await pass(500);
  }
  const { refused } = seen();
  expect(refused).toMatchObject({ what: 'multivator Process #11000', count: 62, waiting: false });
  expect(refused.text).toMatch(/mode/i);
  expect(warnings()).toEqual([
    `Refused lane's multivator Process #11000: ${refused.text}`,
    `Refused lane's multivator Process #11000: ${refused.text} (60 more times)`,
  ]);
});

it('shows lines that could not be read, and logs few however they vary', async () => {
  const { send, seen, warnings } = await attached(['kmc']);
  for (let count = 1; count <= 150; count++)
    await (send({ type: 'fault', text: 'x'.repeat(count) }), pass(1));
  await pass(150);
  expect(seen().refused).toMatchObject({ what: '', count: 150, waiting: false });
  expect(warnings()).toHaveLength(13);
});

it.each(['suspension', 'kmc', 'battlecreek', 'ros'])(
  'drives %s without a break for the whole of a longer timeout, and no longer',
  async (device) => {
    const { send, rigs, allow, seen } = await attached([device], { timeout_ms: 1000 });
    await pass(1000);
    await allow();
    const moving = new Set();
    for (let count = 0; count < 3; count++) {
      send({ type: 'intent', device, motion: FORWARD });
      for (let ms = 0; ms < 950; ms += 50) moving.add((await pass(50), rigs[device].sim.moving));
    }
    await pass(70);
    expect([[...moving], rigs[device].sim.moving, seen().allowed]).toEqual([[true], false, false]);
  },
);

it("keeps 250 ms for a late line and for the operator's link, whatever the timeout", async () => {
  const { send, rigs, allow, seen, alive, operator } = await attached(['kmc'], { timeout_ms: 1000 });
  await allow();
  send({ type: 'intent', device: 'kmc', motion: FORWARD, atMs: operator.client.stamp() - 260 });
  await pass(120);
  expect([rigs.kmc.sim.moving, seen().refused.text]).toEqual([false, 'the request arrived late']);
  send({ type: 'intent', device: 'kmc', motion: FORWARD });
  clearInterval(alive);
  expect((await pass(100), rigs.kmc.sim.moving)).toBe(true);
  expect((await pass(160), rigs.kmc.sim.moving)).toBe(false);
});

it('lets no program lengthen its own timeout', async () => {
  const { send, rigs, allow } = await attached(['kmc']);
  await allow();
  send({ type: 'intent', device: 'kmc', motion: FORWARD, lifeMs: 1000 });
  expect((await pass(260), rigs.kmc.sim.moving)).toBe(false);
});

it.each([false, true])('with keep_going_unfocused = %s, follows it when focus is lost', async (keep) => {
  const { operator, allow, seen } = await attached(['kmc'], { keep_going_unfocused: keep });
  await allow();
  await operator.ask({ type: 'revoke', why: 'unfocused' });
  expect(seen().allowed).toBe(keep);
  await operator.ask({ type: 'revoke', why: 'taken-back' });
  expect(seen().allowed).toBe(false);
});

describe.each([
  ['suspension', 'stop'],
  ['kmc', 'stop'],
  ['battlecreek', 'stop'],
  ['ros', 'stop'],
  ['multivator', 'DiagSet Hitch=STOP'],
])('a flood of stops for %s', (device, command) => {
  const motion = device === 'multivator' ? { command: 'Jog Hitch down' } : FORWARD;

  async function ready() {
    const all = await attached([device]);
    all.rigs[device].sim.machine?.setMode('Diagnostics');
    await pass(1000);
    await all.allow();
    return { ...all, ...all.rigs[device] };
  }

  /** The writes in 200 ms of these requests, each sent once a millisecond. */
  async function writesFor({ wire, send }, ...requests) {
    wire.sent.length = 0;
    for (let count = 0; count < 200; count++) await (requests.forEach(send), pass(1));
    return wire.sent.length;
  }

  it('adds few writes, as do stops between moves and e-stops', async () => {
    const all = await ready();
    const idle = await writesFor(all);
    const stop = { type: 'command', device, command };
    expect((await writesFor(all, stop)) - idle).toBeLessThanOrEqual(10);
    expect((await writesFor(all, { type: 'intent', device, motion }, stop)) - idle).toBeLessThan(140);
    expect((await writesFor(all, { type: 'estop', cause: '' })) - idle).toBeLessThan(140);
  });

  it('merges none that follows new motion', async () => {
    const { send, sim } = await ready();
    const moving = [];
    for (let count = 0; count < 2; count++) {
      moving.push((send({ type: 'intent', device, motion }), await pass(20), sim.moving));
      moving.push((send({ type: 'command', device, command }), await pass(20), sim.moving));
    }
    expect(moving).toEqual([true, false, true, false]);
  });
});

it('ends a long-lived motion when the line that should replace it is refused', async () => {
  const { send, rigs, allow, operator } = await attached(['kmc'], { timeout_ms: 1000 });
  await allow();
  send({ type: 'intent', device: 'kmc', motion: FORWARD });
  expect((await pass(400), rigs.kmc.sim.moving)).toBe(true);
  const atMs = operator.client.stamp() - 300;
  send({ type: 'intent', device: 'kmc', motion: { forward: 0, turn: 0 }, atMs });
  expect((await pass(20), rigs.kmc.sim.moving)).toBe(false);
});
