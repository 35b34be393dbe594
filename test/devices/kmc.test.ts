import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { Inbox } from '../../src/devices/kmc/inbox.js';
import { checkOptions, STREAM_DEFAULTS } from '../../src/devices/kmc/options.js';
import { decode, encode, Framer } from '../../src/devices/kmc/protocol.js';
import { KmcSimulator } from '../../src/devices/kmc/simulator.js';
import { PoorLink } from '../../src/simulation/poor-link.js';
import { byteByByte, bytes, cut, cutPlaces, hexOf } from '../support/bytes.js';
import { pass, settle, useFakeClock, wired } from '../support/in-memory.js';

useFakeClock();

const ZERO = 'a50000000000000000';
const ALL_STATE =
  'af010109060606060606060606010000000000f742000052c4000010400000264204000000000000000000000000000000';

function parse(chunks) {
  const framer = new Framer('board');
  return chunks
    .flatMap((chunk) => framer.push(chunk))
    .flatMap((piece) => (piece.noise ? [] : decode(piece.bytes)));
}

describe("the protocol, against the vendor SDK's bytes", () => {
  it.each([
    ['control', [-0, 0], ZERO],
    ['control', [0.5, 0.4], 'a50000003fcdcccc3e'],
    ['control', [-1.25, -2], 'a50000a0bf000000c0'],
    ['speedRequest', [], 'b3'],
    ['allStateRequest', [1], 'af01000106'],
    ['batteryRequest', [0], 'af00000107'],
    ['erpm', [1, -3000], 'af0101010300803bc5'],
    ['servo', [0, 1500], 'af000101050080bb44'],
    ['reset', [1], 'af01010100'],
  ])('encodes %s %j', (name, args, hex) => {
    expect(hexOf(encode[name](...args))).toBe(hex);
  });

  const speed = (mps) => ({ type: 'VehicleSpeed', mps });
  const allState = {
    type: 'AllState',
    id: 1,
    position_deg: 123.5,
    speed_rpm: -840,
    current_A: 2.25,
    temperature_C: 41.5,
    error_code: 4,
  };
  it.each([
    ['b30000403f', [speed(0.75)]],
    [
      `b3000000bfaf0001010700004441${ALL_STATE}`,
      [speed(-0.5), { type: 'BatteryVoltage', volt: 12.25 }, allState],
    ],
    ['0011a5ffb30000803f', [speed(1)]],
    ['af000701b30000803e', [speed(0.25)]],
    ['af000111b30000803e', [speed(0.25)]],
    [
      'af010101030000fa44',
      [{ type: 'AfResponse', motor_id: 1, rw: 1, ids: [3], data_u32: [1157234688], data_f32: [2000] }],
    ],
    ['af00000107b300000040', [{ type: 'AfResponse', motor_id: 0, rw: 0, ids: [7], data_u32: [] }, speed(2)]],
    ['af000101070000', []],
  ])('reads %s whole, byte by byte, and with a trailing byte', (hex, messages) => {
    for (const chunks of [[bytes(hex)], byteByByte(bytes(hex)), [bytes(`${hex}af`)]])
      expect(parse(chunks)).toMatchObject(messages);
  });

  it('reads any stream the same however it is cut, and finds its feet again', () => {
    const byte = fc.oneof(fc.constantFrom(0xaf, 0xb3, 0, 1, 6, 9), fc.nat(255));
    fc.assert(
      fc.property(fc.array(byte, { size: 'medium' }), cutPlaces, (noise, places) => {
        const stream = Buffer.concat([Buffer.from(noise), bytes('b30000403f'.repeat(20))]);
        expect(parse(cut(stream, places))).toEqual(parse([stream]));
        expect(parse([stream]).at(-1)).toEqual(speed(0.75));
      }),
    );
  });

  it.each([
    ['control', [NaN, 0], '-30 to 30, got NaN'],
    ['servo', [0, 15_000], '500–2500, got 15000'],
    ['erpm', [256, 0], 'motor id must be 0–255, got 256'],
  ])('refuses %s %j', (name, args, message) => {
    expect(() => encode[name](...args)).toThrow(message);
  });

  it('refuses rates that do not fit the baud rate, with the arithmetic', () => {
    const fast = { ...STREAM_DEFAULTS, control_rate_hz: 2000 };
    expect(() => checkOptions(fast, 115200)).toThrow(
      '(2000 Hz × 9 B + 50 Hz × 1 B) × 10 bit/B = 180500 bit/s, more than 115200 baud',
    );
    expect(() => checkOptions(fast, 1_000_000)).not.toThrow();
    expect(() =>
      checkOptions({ ...STREAM_DEFAULTS, poll_allstate: true, allstate_rate_hz: 200 }, 115200),
    ).toThrow('receiving needs');
  });
});

describe('the adapter', () => {
  const framesOn = (wire) =>
    new Framer('host').push(Buffer.concat(wire.sent)).map((frame) => hexOf(frame.bytes));
  const count = (wire, hex) => framesOn(wire).filter((frame) => frame === hex).length;
  const controls = (wire) => framesOn(wire).filter((frame) => frame.startsWith('a5'));

  it('opens with the stop burst, asks for RTS/CTS, and keeps each rate', async () => {
    const { wire, session } = await wired('kmc');
    expect(framesOn(wire).slice(0, 4)).toEqual([ZERO, ZERO, ZERO, 'b3']);
    expect(session.device.serial(session.settings)).toEqual({
      baudRate: 115200,
      rtscts: true,
      assertRts: true,
    });
    await pass(5);
    wire.sent.length = 0;
    await pass(5000);
    expect([ZERO, 'b3', 'af00000107', 'af00000106', 'af01000106'].map((hex) => count(wire, hex))).toEqual([
      500, 250, 5, 50, 50,
    ]);
  });

  it('steers left as positive curvature, tops out at 2 m/s, and sends zeros after 300 ms', async () => {
    const { adapter, wire } = await wired('kmc');
    adapter.drive(1, 1, 1);
    expect(framesOn(wire).at(-1)).toBe('a5000000400000c03f');
    await pass(290);
    expect(controls(wire).at(-1)).not.toBe(ZERO);
    await pass(20);
    expect(controls(wire).at(-1)).toBe(ZERO);
  });

  it('takes 300 ms without speed replies as a lost link: it flushes, and sends only zeros', async () => {
    const { adapter, wire, sim, session } = await wired('kmc');
    sim.faults.add('mute');
    await pass(330);
    expect([session.state, wire.discards]).toEqual(['stale', 1]);
    wire.sent.length = 0;
    adapter.drive(1, 0, 1);
    await pass(100);
    sim.faults.delete('mute');
    await pass(200);
    expect([session.state, new Set(controls(wire))]).toEqual(['live', new Set([ZERO])]);
  });

  it.each([0, 10, 20, 30, 40, 50, 60, 70])(
    'notices within 310 ms a silence that begins %i ms on',
    async (afterMs) => {
      const { sim, session } = await wired('kmc');
      await pass(afterMs);
      const lastAskedMs = afterMs % 20;
      sim.faults.add('mute');
      await pass(290 - lastAskedMs);
      expect(session.state).toBe('live');
      await pass(20);
      expect(session.state).toBe('stale');
    },
  );

  it('answers a query and confirms a stop within 35 ms', async () => {
    const { adapter } = await wired('kmc');
    for (const waiting of [() => adapter.execute('battery'), () => adapter.estop()]) {
      const startedAt = performance.now();
      await settle(waiting());
      expect(performance.now() - startedAt).toBeLessThanOrEqual(35);
    }
  });

  it('goes on steering, ten times a second, while replies lag', async () => {
    const link = new PoorLink(new KmcSimulator(), { replyLagMs: 200 });
    const { adapter, session } = await wired('kmc', { simulator: link });
    for (const turn of [0, 0, 0, 1, 1]) {
      adapter.drive(1, turn, 1);
      await pass(100);
    }
    expect([session.state, link.device.servoUs]).toEqual(['live', 1950]);
  });

  it('does not blame the wiring when this process was starved', async () => {
    const { session, sim } = await wired('kmc');
    const clock = performance.now.bind(performance);
    let stalledMs = 0;
    vi.spyOn(performance, 'now').mockImplementation(() => clock() + stalledMs);
    stalledMs += 600;
    await pass(100);
    expect(session.state).toBe('live');
    // Its replies wait unread, turn after turn.
    sim.faults.add('mute');
    for (let turn = 0; turn < 4; turn++) {
      stalledMs += 400;
      await pass(10);
    }
    expect([session.state, session.reason]).toEqual([
      'stale',
      expect.stringContaining('this computer was too busy'),
    ]);
    await pass(1000);
    expect(session.reason).toContain('RTS/CTS wiring');
  });

  it('does not call a stop sent when the board has just fallen silent', async () => {
    const { adapter, sim } = await wired('kmc');
    sim.faults.add('mute');
    expect(await settle(adapter.estop())).toBe('undelivered');
  });

  it('never shows a NaN or a huge speed as a measurement', async () => {
    const { session, wire } = await wired('kmc');
    wire.inject(bytes('b30000c07f b3cdcc4c7e'));
    expect(session.view()).toMatchObject({ malformed: 2, telemetry: { speedMps: 0 } });
  });

  it('pauses the stream for a held ERPM write, and ends it with a zero', async () => {
    const { adapter, wire } = await wired('kmc');
    adapter.hold('erpm 1 -3000');
    wire.sent.length = 0;
    await pass(100);
    expect([controls(wire), count(wire, 'af0101010300803bc5')]).toEqual([[], 10]);
    adapter.halt();
    expect(framesOn(wire).slice(-4)).toEqual([ZERO, ZERO, ZERO, 'af0101010300000000']);
  });

  it('pauses the stream for a servo write', async () => {
    const { adapter, sim } = await wired('kmc');
    await adapter.execute('servo 0 1800');
    await pass(900);
    expect(sim.servoUs).toBe(1800);
    await pass(200);
    expect(sim.servoUs).toBe(1500);
  });

  it('answers queries on demand, shows other replies raw, and marks unpolled values stale', async () => {
    const { adapter, wire } = await wired('kmc', { settings: { poll_battery: false, poll_allstate: false } });
    expect(adapter.telemetry()).toMatchObject({ battery: null, motors: [{ state: null }, { state: null }] });
    expect(await settle(adapter.execute('allstate 1'))).toMatch(/^motor 1: 0 rpm.*error 0x0$/);
    await expect(settle(adapter.execute('allstate 7'))).rejects.toThrow('no reply');
    wire.inject(bytes('af010101030000fa44'));
    await pass(1500);
    expect(adapter.telemetry()).toMatchObject({
      otherReply: 'af 01 01 01 03 00 00 fa 44',
      motors: [{}, { state: { staleS: 2 } }],
    });
  });

  it('raises alarms at thresholds that can be set', async () => {
    const faults = ['low-battery', 'hot', 'error-bits'];
    const { adapter } = await wired('kmc', { faults });
    expect(adapter.alarms().join()).toMatch(
      /battery below 10.5 V.*motor 0 above 80 °C.*motor 0 reports error 0x4/,
    );
    const lenient = await wired('kmc', {
      faults,
      settings: { low_battery_v: 9, high_temperature_c: 100, error_mask: 3 },
    });
    expect(lenient.adapter.alarms()).toEqual([]);
  });
});

it('the receive queue drops its oldest', () => {
  const inbox = new Inbox(2);
  for (const mps of [1, 2, 3]) inbox.push({ type: 'VehicleSpeed', mps });
  expect([inbox.pop().mps, inbox.pop().mps, inbox.pop()]).toEqual([2, 3, undefined]);
});
