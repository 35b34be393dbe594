import fc from 'fast-check';
import { expect, it } from 'vitest';
import { JoystickDecoder } from '../../../src/console/terminal/joystick.js';
import { bytes, cut, cutPlaces } from '../../support/bytes.js';

const read = (chunks, decoder = new JoystickDecoder()) => chunks.flatMap((chunk) => [...decoder.push(chunk)]);

it('reads axes from -1 to 1, buttons, and the state at opening', () => {
  expect(read([bytes('00000000 0080 02 01  00000000 ff7f 02 00  00000000 0100 81 04')])).toEqual([
    { type: 'axis', number: 1, value: -1, initial: false },
    { type: 'axis', number: 0, value: 1, initial: false },
    { type: 'button', number: 4, value: 1, initial: true },
  ]);
});

it('refuses records of another kind of device', () => {
  expect(() => read([bytes('00000000 0100 00 00')])).toThrow('not a joystick');
});

it('reads records the same however they are cut, and stays within -1 to 1', () => {
  const record = fc
    .tuple(fc.nat(255), fc.nat(255), fc.constantFrom(1, 2, 0x81, 0x82), fc.nat(4))
    .map((tail) => [0, 0, 0, 0, ...tail]);
  fc.assert(
    fc.property(fc.array(record), cutPlaces, (records, places) => {
      const stream = Buffer.from(records.flat());
      expect(read(cut(stream, places))).toEqual(read([stream]));
      expect(read([stream]).filter(({ value }) => Math.abs(value) > 1)).toEqual([]);
    }),
  );
});
