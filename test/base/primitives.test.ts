import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { LineSplitter } from '../../src/base/lines.js';
import { printableValue, safeJson, printable } from '../../src/base/text.js';
import { startTicker } from '../../src/base/ticker.js';
import { cut, cutPlaces } from '../support/bytes.js';
import { pass, useFakeClock } from '../support/in-memory.js';

it('splits lines the same however they arrive, and marks each overlong one once', () => {
  fc.assert(
    fc.property(fc.array(fc.string({ maxLength: 14 })), cutPlaces, (lines, places) => {
      const splitter = new LineSplitter(8);
      const stream = Buffer.from(lines.map((line) => `${line}\n`).join(''));
      const found = cut(stream, places).flatMap((chunk) => splitter.push(chunk));
      expect(found.map((line) => line && String(line))).toEqual(
        lines.map((line) => (line.length < 8 ? `${line}\n` : null)),
      );
    }),
  );
});

it('leaves no control character in printable text', () => {
  expect(printable('a\x1b[2J\x9b\u202e\r\nb')).toBe('a?[2J????b');
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (text) => !/[\0-\x1f\x7f-\x9f]/.test(printable(text))),
  );
});

describe('the ticker', () => {
  useFakeClock();

  it.each([100, 60, 333])('does not drift at %i Hz', async (rateHz) => {
    const tick = vi.fn();
    const stop = startTicker(rateHz, tick);
    await pass(10_001);
    stop();
    await pass(100);
    expect(tick).toHaveBeenCalledTimes(10 * rateHz);
  });

  it('falls due together with one that was started at another time', async () => {
    const [fast, slow] = [[], []];
    startTicker(100, () => fast.push(performance.now()));
    await pass(37);
    startTicker(10, () => slow.push(performance.now()));
    await pass(300);
    expect(slow).toHaveLength(3);
    expect(fast).toEqual(expect.arrayContaining(slow));
  });

  it('prepares each tick, and drops one whose preparation ended it', async () => {
    const calls = [];
    const prepare = () => calls.push('prepare') > 2 && stop();
    const stop = startTicker(100, () => calls.push('tick'), { wanted: () => false, prepare });
    await pass(100);
    expect(calls).toEqual(['prepare', 'tick', 'prepare']);
  });

  it('skips the ticks that a stall has missed', async () => {
    const tick = vi.fn();
    startTicker(100, tick);
    const real = performance.now.bind(performance);
    vi.spyOn(performance, 'now').mockImplementation(() => real() + 5005);
    await pass(100);
    expect(tick.mock.calls.length).toBeLessThanOrEqual(11);
  });
});

it('keeps control and direction characters out of JSON and out of parsed values', () => {
  const value = { 'a\u009b': ['\u202e\x7f\u{e0041}é', 1, null] };
  expect(safeJson(value)).toBe(String.raw`{"a\u009b":["\u202e\u007f\udb40\udc41é",1,null]}`);
  expect(printableValue(value)).toEqual({ 'a?': ['???é', 1, null] });
  expect(printableValue([[[1]]], 2)).toEqual([[null]]);
});
