/** A pseudo-terminal has no modem lines, so here a stand-in for `serialport` has them. */
import { beforeEach, expect, it, vi } from 'vitest';
import { lockHolder } from '../../src/transport/holders.js';
import { dialSerial } from '../../src/transport/serial.js';
import { settle, useFakeClock } from '../support/in-memory.js';

const { open } = vi.hoisted(() => ({ open: vi.fn() }));
vi.mock('serialport', () => ({ SerialPort: { binding: { open } } }));
vi.mock('node:tty', () => ({ isatty: () => true }));
vi.mock('../../src/transport/holders.js', async (real) => ({ ...(await real()), lockHolder: vi.fn() }));

useFakeClock();
beforeEach(() => void vi.resetAllMocks());

const never = () => new Promise(() => {});
const dial = (path = '/no/such/tty') =>
  dialSerial(path, { baudRate: 115200, rtscts: true, assertRts: true }, {});

function plugIn(lines) {
  const done = () => vi.fn(async () => {});
  const port = { fd: 99, poller: { once() {} }, get: async () => lines, set: done(), flush: done() };
  open.mockResolvedValue(
    Object.assign(port, { drain: vi.fn(never), close: vi.fn(lines.cts ? done() : never) }),
  );
  return port;
}

it.each([true, false])('leaves low latency at %s when it asserts RTS', async (lowLatency) => {
  const port = plugIn({ cts: true, lowLatency });
  await dial();
  expect(port.set).toHaveBeenCalledExactlyOnceWith({ rts: true, dtr: true, lowLatency });
});

it.each([
  [true, 0],
  [false, 1],
])('ends in bounded time with CTS at %s, after %i flushes', async (cts, flushes) => {
  const port = plugIn({ cts });
  await settle((await dial()).end());
  expect([port.flush, port.close, port.drain].map(({ mock }) => mock.calls.length)).toEqual([flushes, 1, 0]);
});

it('does not open a port that is locked', async () => {
  lockHolder.mockReturnValue(process.pid);
  await expect(dial()).rejects.toThrow(`pid ${process.pid}`);
  expect(open).not.toHaveBeenCalled();
});

it.each([
  ['/no/such/tty', 'is missing'],
  ['package.json', 'is not a serial port;'],
])('explains why %s will not open', async (path, cause) => {
  open.mockRejectedValue(new Error('in any words'));
  await expect(dial(path)).rejects.toThrow(`${path} ${cause}`);
});
