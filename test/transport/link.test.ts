import { expect, it, vi } from 'vitest';
import { parseAddress } from '../../src/transport/address.js';
import { Link } from '../../src/transport/link.js';
import { explainObstacle } from '../../src/transport/serial.js';
import { cable, pass, useFakeClock } from '../support/in-memory.js';

useFakeClock();

async function opened() {
  const wire = cable();
  const link = new Link(wire.dial);
  await link.open();
  return { wire, link };
}

it('retries with a back-off that stops growing at 2 s, and not after closing', async () => {
  const { wire, link } = await opened();
  wire.unplug();
  const dials = [];
  for (const ms of [100, 200, 400, 800, 1600, 2000, 2000])
    dials.push((await pass(ms - 1), wire.dials), (await pass(1), wire.dials));
  expect(dials).toEqual([1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8]);
  await link.close();
  await pass(10_000);
  expect(wire.dials).toBe(8);
});

it('tries every 200 ms from the moment that a stop is waiting', async () => {
  const { wire, link } = await opened();
  wire.unplug();
  await pass(5200);
  const before = wire.dials;
  link.hurried = () => true;
  await pass(1000);
  expect(wire.dials - before).toBe(5);
});

it('replaces a lasting connection at once for a stop, but not one that fails again', async () => {
  const { wire, link } = await opened();
  link.hurried = () => true;
  await pass(3000);
  const dials = [];
  for (let drop = 0; drop < 2; drop++) dials.push((link.drop('silent'), await pass(5), wire.dials));
  expect(dials).toEqual([2, 2]);
});

it('holds nothing for a link that is down', async () => {
  const { wire, link } = await opened();
  wire.unplug();
  expect(link.write(Buffer.from('old'))).toBe(false);
  wire.plugged = true;
  await pass(200);
  expect([link.isOpen, wire.text()]).toEqual([true, '']);
});

it('finishes a half-written frame and refuses others meanwhile', async () => {
  const { wire, link } = await opened();
  wire.room = 2;
  expect([link.write(Buffer.from('first')), link.write(Buffer.from('second'))]).toEqual([true, false]);
  wire.room = Infinity;
  await pass(10);
  link.write(Buffer.from('third'));
  expect(wire.text()).toBe('firstthird');
});

it('gives up a link that takes nothing for 300 ms', async () => {
  const { wire, link } = await opened();
  const down = vi.fn();
  link.on('down', down);
  wire.room = 1;
  link.write(Buffer.from('frame'));
  await pass(310);
  expect(down).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('takes no more data'));
});

it.each([
  ['/dev/ttyUSB0', undefined, { path: '/dev/ttyUSB0' }],
  ['tcp://127.0.0.1:4000', undefined, { host: '127.0.0.1', port: 4000 }],
  ['localhost', 8010, { host: 'localhost', port: 8010 }],
  ['[::1]:9', 8010, { host: '::1', port: 9 }],
  ['[fe80::1%eth0]', 8010, { host: 'fe80::1%eth0', port: 8010 }],
])('reads the address %s', (text, defaultPort, expected) => {
  expect(parseAddress(text, defaultPort)).toEqual(expected);
});

it.each([
  ['tcp://localhost', undefined, 'tcp://HOST:PORT'],
  ['localhost:0', 8010, '1–65535, got 0'],
  ['localhost:http', 8010, 'got "http"'],
  ['/dev/ttyUSB0', 8010, 'HOST or HOST:PORT'],
])('refuses the address %s', (text, defaultPort, message) => {
  expect(() => parseAddress(text, defaultPort)).toThrow(message);
});

it('names the dialout group for a forbidden port', () => {
  expect(explainObstacle('/dev/ttyUSB0', 'forbidden')).toContain('usermod -aG dialout');
});
