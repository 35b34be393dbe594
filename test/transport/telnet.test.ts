import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Link } from '../../src/transport/link.js';
import { TelnetReader, withTelnet } from '../../src/transport/telnet.js';
import { bytes, cut, cutPlaces, hexOf } from '../support/bytes.js';
import { cable, pass, useFakeClock } from '../support/in-memory.js';

useFakeClock();

const GREETING = bytes('fffb03 fffd03');
const SPIN = bytes('017f02ff');

async function opened() {
  const wire = cable();
  const link = new Link(withTelnet(wire.dial));
  const heard = [];
  link.on('data', (data) => heard.push(hexOf(data)));
  await link.open();
  return { wire, link, heard };
}

it("answers ser2net's greeting, and doubles 0xFF both ways", async () => {
  const { wire, link, heard } = await opened();
  wire.inject(GREETING);
  wire.inject(bytes('b3 ffff fffa2c6b00fff0 01 fffd2c'));
  link.write(SPIN);
  expect([wire.hex(), heard]).toEqual([['fffd03fffb03', 'fffc2c', '017f02ffff'], ['b3ff01']]);
});

it('lets a stop out at once, and no 0xFF until a greeting has had time to come', async () => {
  const { wire, link } = await opened();
  expect([link.write(bytes('00000000')), link.write(SPIN)]).toEqual([true, false]);
  await pass(260);
  expect([link.write(SPIN), wire.hex()]).toEqual([true, ['00000000', '017f02ff']]);
  wire.inject(GREETING);
  link.write(SPIN);
  expect(wire.hex().at(-1)).toBe('017f02ffff');
});

it('takes a text banner as a raw server', async () => {
  const { wire, link, heard } = await opened();
  wire.inject('\r\nser2net');
  wire.inject(GREETING);
  link.write(SPIN);
  expect([wire.hex(), heard.at(-1)]).toEqual([['017f02ff'], 'fffb03fffd03']);
});

it('gives back any escaped data, however it is cut', () => {
  fc.assert(
    fc.property(
      fc.array(fc.oneof(fc.constantFrom(0xff, 0xfb, 0xf0), fc.nat(255))),
      cutPlaces,
      (data, places) => {
        const stream = Buffer.from([
          ...GREETING,
          ...data.flatMap((byte) => (byte === 0xff ? [byte, byte] : byte)),
        ]);
        const reader = new TelnetReader();
        expect(cut(stream, places).flatMap((chunk) => [...reader.push(chunk).data])).toEqual(data);
      },
    ),
  );
});
