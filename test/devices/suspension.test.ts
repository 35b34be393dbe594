import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mix } from '../../src/devices/skid-steer.js';
import { decodeSpeed, encodeSides, encodeSpeed } from '../../src/devices/suspension/protocol.js';
import { SuspensionSimulator } from '../../src/devices/suspension/simulator.js';
import { bytes, hexOf } from '../support/bytes.js';
import { pass, useFakeClock, wired } from '../support/in-memory.js';

useFakeClock();

describe('the protocol', () => {
  it('is sign-magnitude, with zero as 0x00 and STOP sent twice', () => {
    expect(
      [
        [-64, -1],
        [127, -0],
        [0, 0],
      ].map(([left, right]) => hexOf(encodeSides(left, right))),
    ).toEqual(['01c00281', '017f0200', '00000000']);
    expect([0x00, 0x80, 0xff].map(decodeSpeed)).toEqual([0, 0, -127]);
    fc.assert(
      fc.property(fc.integer({ min: -127, max: 127 }), (speed) => decodeSpeed(encodeSpeed(speed)) === speed),
    );
  });

  it.each([128, NaN, 0.5])('refuses a speed of %d', (speed) => {
    expect(() => encodeSpeed(speed)).toThrow('-127 to 127');
  });
});

describe('skid steering', () => {
  const plain = { turn_share: 0.25, invert_left: false, invert_right: false, swap_sides: false };

  it.each([
    [1, 0, {}, [1, 1]],
    [0, 1, {}, [-1, 1]],
    [1, 1, {}, [0.6, 1]],
    [-1, 1, {}, [-0.6, -1]],
    [1, 1, { swap_sides: true }, [1, 0.6]],
    [1, 0, { invert_right: true }, [1, -1]],
  ])('mixes forward %d and turn %d with %j', (forward, turn, settings, sides) => {
    expect(mix(forward, turn, { ...plain, ...settings })).toEqual(sides.map((side) => expect.closeTo(side)));
  });

  it('never asks more of a side than of the larger axis', () => {
    const axis = fc.double({ min: -1, max: 1, noNaN: true });
    fc.assert(
      fc.property(axis, axis, (f, t) =>
        mix(f, t, plain).every((side) => Math.abs(side) <= Math.max(Math.abs(f), Math.abs(t)) + 1e-12),
      ),
    );
  });
});

describe('the adapter', () => {
  it('opens with a stop at 115200 baud, and repeats it well inside the watchdog', async () => {
    const { wire, session } = await wired('suspension');
    await pass(4700);
    expect(wire.hex()).toEqual(Array(21).fill('00000000'));
    expect(session.device.serial(session.settings).baudRate).toBe(115200);
  });

  it('stops by itself when its command is not renewed', async () => {
    const { adapter, wire } = await wired('suspension');
    adapter.drive(1, 1, 0.5);
    expect(wire.hex().at(-1)).toBe('01260240');
    await pass(500);
    expect(wire.hex().at(-1)).toBe('00000000');
  });

  it('is silent until the settle time is over, even for an e-stop, which then follows', async () => {
    const { session, wire } = await wired('suspension', { settings: { settle_ms: 2000 } });
    session.deliver('estop');
    await pass(1690);
    expect([session.state, session.stop.delivery, wire.sent]).toEqual(['waiting', 'undelivered', []]);
    await pass(20);
    expect([session.state, session.stop.delivery, wire.hex()[0]]).toEqual(['live', 'sent', '00000000']);
  });

  it('reverses through a STOP, which reaches a board that has lost a byte', async () => {
    const { adapter, wire, sim } = await wired('suspension');
    adapter.hold('move 64 64');
    sim.faults.add('loses-byte');
    await pass(260);
    expect([sim.left, sim.right]).toEqual([64, 64]);
    adapter.hold('move -64 -64');
    expect([wire.hex().at(-1), sim.moving]).toEqual(['0000000001c002c0', false]);
  });
});

describe('the simulator', () => {
  it('halts 5 s after the last command', () => {
    const sim = new SuspensionSimulator();
    sim.accept().data(bytes('01c0 0240'));
    sim.tick(4999);
    expect([sim.left, sim.right, sim.wheels.left]).toEqual([-64, 64, -64]);
    sim.tick(1);
    expect(sim.moving).toBe(false);
  });

  it('finds a STOP in four zeros at the wrong alignment', () => {
    const sim = new SuspensionSimulator();
    sim.accept().data(bytes('0240 01 00000000'));
    expect(sim.moving).toBe(false);
  });
});
