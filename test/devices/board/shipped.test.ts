/**
 * Each shipped profile against literal bytes. The layouts are from the sources that docs/reference/devices/board.md names, and the
 * checksums were worked out apart from this program.
 */
import { describe, expect, it } from 'vitest';
import { SHIPPED } from '../../../src/devices/board/shipped.js';
import { boardWith } from '../../support/boards.js';
import { byteByByte, bytes } from '../../support/bytes.js';
import { cable, pass, useFakeClock, wired } from '../../support/in-memory.js';

useFakeClock();

const VESC_VALUES = `02 36 04 0138 00fa 000004b0 00000159 00000000 00000000 00d2 00000ba4 0076 ${'00'.repeat(25)} 062f 03`;
const HOVER_FEEDBACK = 'cdab 0000 c800 a1ff 6100 800e 6601 0000 235b';

/** `says` is what the board answers, first to its first probe, and `reads` what that means. */
const LITERALS = {
  'arduino-bridge': {
    forward: 'o 255 255\r',
    left: 'o -255 255\r',
    stop: '\ro 0 0\r',
    probe: 'e\r',
    says: 'Invalid Command\r\nOK\r\n-120 4031\r\n',
    reads: { left_count: -120, right_count: 4031 },
  },
  waveshare: {
    forward: '{"T":1,"L":0.500,"R":0.500}\n',
    left: '{"T":1,"L":-0.500,"R":0.500}\n',
    stop: '\n{"T":1,"L":0,"R":0}\n',
    probe: '{"T":130}\n',
    start: '{"T":136,"cmd":500}\n{"T":143,"cmd":0}\n{"T":131,"cmd":0}\n{"T":142,"cmd":0}\n',
    says: '{"T":1,"L":0,"R":0}\n{"T":130}\n{"T":1001,"L":0.21,"R":-1.5e-2,"r":0.4,"p":-1.2,"y":88,"temp":51.1,"v":11.87}\r\n',
    reads: { left_speed: 0.21, right_speed: -0.015, battery: 11.87 },
  },
  roboteq: {
    forward: '!M 1000 1000\r',
    left: '!M -1000 1000\r',
    stop: '\r!M 0 0\r',
    probe: '?V\r',
    start: '^RWD 500\r^ECHOF 1\r',
    says: '!M 0 0\r+\r?V\rV=135:246:4730\rA=52:-48\rT=35:40:41\r',
    reads: { battery: 24.6, left_current: 5.2, right_current: -4.8, temperature: 35 },
  },
  sabertooth: {
    forward: bytes('80 00 7f 7f  80 04 7f 03'),
    left: bytes('80 01 7f 00  80 04 7f 03'),
    stop: bytes('80 00 00 00  80 04 00 04'),
    start: bytes('80 0e 05 13'),
    reads: {},
  },
  roboclaw: {
    forward: bytes('80 22 7fff 7fff c778'),
    left: bytes('80 22 8001 7fff 7488'),
    stop: bytes('80 22 0000 0000 9817'),
    probe: bytes('80 18'),
    start: bytes('80 0e 0a b91f'),
    // The first encoder's value starts with the byte that is also the acknowledgement.
    says: bytes('ff  00f6 b823  ff  ff000010 fffffff6 5069  0096 ff9c f9cc  013b 599f'),
    reads: {
      battery: 24.6,
      left_count: -16_777_200,
      right_count: -10,
      left_current: 1.5,
      right_current: -1,
      temperature: 31.5,
    },
  },
  vesc: {
    forward: bytes('02 05 08 00001770 e65e 03  02 03 0c 01f4 e9cb 03'),
    left: bytes('02 05 08 00000000 022d 03  02 03 0c 00c8 2d25 03'),
    stop: bytes(`${'00'.repeat(10)} 02 05 07 00001388 2174 03  02 03 0c 01f4 e9cb 03`),
    probe: bytes('02 01 04 4084 03'),
    says: bytes(VESC_VALUES),
    reads: { temperature: 31.2, current: 3.45, speed: 2980, battery: 11.8 },
  },
  hoverboard: {
    forward: bytes('cdab 0000 e803 25a8'),
    left: bytes('cdab 18fc 0000 d557'),
    stop: bytes('cdab 0000 0000 cdab'),
    says: bytes(HOVER_FEEDBACK),
    reads: { right_speed: 95, left_speed: 97, battery: 37.12, temperature: 35.8 },
  },
};

const text = (data = '') => Buffer.from(data).toString('latin1');
const readingsIn = (session) =>
  Object.fromEntries(session.view().telemetry.readings.map(({ name, value }) => [name, value]));

/** A board that says only what the test injects. */
async function scripted(name) {
  const rig = await wired('board', { device: boardWith(name), faults: ['silent'], open: false });
  await rig.session.link.open();
  await pass(60);
  const taken = () => text(Buffer.concat(rig.wire.sent.splice(0)));
  return { ...rig, taken };
}

it('has literal bytes for every shipped profile', () => {
  expect(Object.keys(LITERALS)).toEqual([...SHIPPED.keys()]);
});

describe.each(Object.entries(LITERALS))('%s', (name, { forward, left, stop, probe, start, says, reads }) => {
  it('is sent its stop and its probe, and nothing else until it has answered', async () => {
    const { adapter, taken } = await scripted(name);
    expect(taken().startsWith(text(stop) + text(stop) + text(probe))).toBe(true);
    if (!says) return;
    for (let step = 0; step < 40; step++) await (adapter.drive(1, 0, 1), pass(50));
    const later = taken();
    expect([later.length > 0, later.replaceAll(text(stop), '').replaceAll(text(probe), '')]).toEqual([
      true,
      '',
    ]);
  });

  it.each(['whole', 'byte by byte'])('reads what it says, %s', async (how) => {
    const { session, wire } = await scripted(name);
    for (const piece of how === 'whole' ? [says ?? ''] : byteByByte(Buffer.from(says ?? '')))
      wire.inject(piece);
    expect([session.state, session.view().malformed, readingsIn(session)]).toEqual(['live', 0, reads]);
  });

  it.each([
    ['forward', [1, 0], forward],
    ['left', [0, 1], left],
  ])('is started, driven %s and stopped', async (_, axes, expected) => {
    const { adapter, wire, taken } = await scripted(name);
    wire.inject(says ?? '');
    taken();
    adapter.drive(...axes, 1);
    await pass(90);
    expect(taken()).toContain(text(start) + text(expected));
    adapter.halt();
    await pass(40);
    expect(taken().slice(0, text(stop).length)).toBe(text(stop));
  });

  it('has a simulator that obeys those bytes', async () => {
    const sim = await boardWith(name).simulator();
    const { write } = await cable(sim).dial({ data() {} });
    const after = (data) => (write(Buffer.from(data)), sim.outputs);
    const turning = { vesc: [0, 1] }[name] ?? [-1, 1];
    expect([after(forward), after(left), after(stop)[0], sim.moving]).toEqual([
      [1, 1 - +(name === 'vesc')],
      turning,
      0,
      false,
    ]);
  });

  it('stops after a drive command that was cut short at any byte', async () => {
    for (let length = 1; length < forward.length; length++) {
      const sim = await boardWith(name).simulator();
      const { write } = await cable(sim).dial({ data() {} });
      for (const data of [forward, Buffer.from(left).subarray(0, length), stop]) {
        write(Buffer.from(data));
        await pass(sim.profile.gap_ms ?? 0);
      }
      expect([length, sim.moving]).toEqual([length, false]);
    }
  });

  it('stops by its own watchdog when its cable comes out', async () => {
    const device = boardWith(name);
    const { adapter, wire, sim } = await wired('board', { device });
    adapter.drive(1, 0, 1);
    await pass(60);
    wire.unplug();
    await pass(device.profile.watchdog_ms - 100);
    expect(sim.moving).toBe(true);
    await pass(150);
    expect(sim.moving).toBe(false);
  });
});

it("sends the VESC's 3000 ERPM at half speed", async () => {
  const { adapter, wire } = await wired('board', { device: boardWith('vesc') });
  adapter.drive(1, 0, 0.5);
  await pass(30);
  expect(wire.hex().join('')).toContain('02050800000bb8f80403');
});

it("reads the battery of Waveshare's other firmware, which gives hundredths", async () => {
  const { session, wire } = await scripted('waveshare');
  wire.inject(
    '{"T":1001,"L":0,"R":0.1,"ax":1,"ay":2,"az":3,"gx":0,"gy":0,"gz":0,"mx":4,"my":5,"mz":6,"odl":7,"odr":8,"v":1203}\r\n',
  );
  expect(readingsIn(session)).toEqual({ left_speed: 0, right_speed: 0.1, battery: 12.03 });
});

it.each([
  ['vesc', VESC_VALUES],
  ['hoverboard', HOVER_FEEDBACK],
  ['roboclaw', '00f6 b823'],
])('takes no answer of a %s with any one bit wrong', async (name, answer) => {
  const { session, wire } = await scripted(name);
  for (let bit = 0; bit < 8 * bytes(answer).length; bit++)
    wire.inject([
      ...bytes(answer).map((byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit % 8)) : byte)),
      0x55,
    ]);
  expect(session.state).toBe('waiting');
});

it.each([
  ['hoverboard', 5],
  ['roboclaw', 10],
])('gives each frame of a %s its %i ms of silence, a stop included', async (name, gapMs) => {
  const { session, adapter, wire } = await wired('board', { device: boardWith(name) });
  const writes = [];
  session.link.on('sent', () => writes.push(performance.now()));
  wire.sent.length = 0;
  for (let step = 0; step < 60; step++) {
    if (step % 7 === 6) adapter.halt();
    else adapter.drive(step / 60, 0, 1);
    await pass(step % 19);
  }
  expect([writes.length > 20, wire.sent.length]).toEqual([true, writes.length]);
  expect(Math.min(...writes.slice(1).map((atMs, index) => atMs - writes[index]))).toBeGreaterThan(gapMs);
});

it('never revives a Roboteq whose watchdog has fired', async () => {
  const { adapter, wire, sim } = await wired('board', {
    device: boardWith('roboteq'),
    faults: ['revives', 'echo'],
  });
  adapter.drive(1, 0, 1);
  await pass(50);
  wire.swallows = true;
  await pass(1000);
  wire.swallows = false;
  for (let step = 0; step < 200; step++) expect([await pass(5), sim.moving][1]).toBe(false);
});

it('sets the watchdog of a Sabertooth that was switched on late', async () => {
  const { adapter, wire, sim } = await wired('board', { device: boardWith('sabertooth'), faults: ['deaf'] });
  sim.faults.clear();
  adapter.drive(1, 0, 1);
  await pass(50);
  wire.unplug();
  expect(sim.moving).toBe(true);
  await pass(600);
  expect(sim.moving).toBe(false);
});
