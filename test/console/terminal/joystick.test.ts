import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { Sticks } from '../../../src/console/terminal/joystick.js';
import { bytes, cut, cutPlaces } from '../../support/bytes.js';

function pad(...chunks) {
  const listener = { estop: vi.fn(), enabled: vi.fn() };
  const sticks = new Sticks(
    { dead_zone: 0.1, forward_axis: 1, turn_axis: 0, enable_button: 4, estop_button: 1 },
    listener,
  );
  for (const chunk of chunks) sticks.push(chunk);
  return { sticks, listener };
}

it('reads up as forward and left as positive, with a dead zone', () => {
  expect(pad(bytes('00000000 0080 02 01  00000000 ff7f 02 00')).sticks.motion).toEqual({
    forward: 1,
    turn: -1,
  });
  expect(pad(bytes('00000000 000c 02 01')).sticks.motion).toEqual({ forward: 0, turn: 0 });
});

it('is not enabled by a button that was already down when it was plugged in', () => {
  expect(pad(bytes('00000000 0100 81 04')).sticks.enabled).toBe(false);
  expect(pad(bytes('00000000 0100 01 04')).sticks.enabled).toBe(true);
});

it('refuses records of another kind of device', () => {
  expect(() => pad(bytes('00000000 0100 00 00'))).toThrow('not a joystick');
});

it('reads records the same however they are cut, and stays within -1 to 1', () => {
  const record = fc
    .tuple(fc.nat(255), fc.nat(255), fc.constantFrom(1, 2, 0x81, 0x82), fc.nat(4))
    .map((tail) => [0, 0, 0, 0, ...tail]);
  const summary = ({ sticks, listener }) => [sticks.motion, sticks.enabled, listener.estop.mock.calls.length];
  fc.assert(
    fc.property(fc.array(record), cutPlaces, (records, places) => {
      const stream = Buffer.from(records.flat());
      expect(summary(pad(...cut(stream, places)))).toEqual(summary(pad(stream)));
      expect(Math.max(...Object.values(pad(stream).sticks.motion).map(Math.abs))).toBeLessThanOrEqual(1);
    }),
  );
});
