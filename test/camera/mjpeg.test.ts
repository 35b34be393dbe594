import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BROKEN, checkJpeg, MAX_FRAME_BYTES, NOT_JPEG, TOO_MANY_BYTES } from '../../src/camera/jpeg.js';
import { MAX_GAP_BYTES, MjpegParser } from '../../src/camera/sources/mjpeg.js';

const SEEDED = { seed: 31, numRuns: 200 };
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const text = (value) => Buffer.from(value, 'latin1');

/** A start, a thumbnail with markers of its own, a size of 320x240, a scan with FF and a restart in it, and an end. */
const FRAME = hex(
  'ffd8 ffe1 0008 ffd8 0102 ffd9 ffc0 000b 08 00f0 0140 01 011100 ffda 0002 12 ff00 34 ffd0 56 ffd9',
);

function parse(stream, cuts = []) {
  const parser = new MjpegParser();
  const edges = [0, ...cuts.map((cut) => cut % (stream.length + 1)).sort((a, b) => a - b), stream.length];
  return edges.slice(1).flatMap((end, index) => parser.push(stream.subarray(edges[index], end), 0));
}

const stuffed = (bytes) => Buffer.from([...bytes].flatMap((byte) => (byte === 0xff ? [0xff, 0] : byte)));
const segment = (bytes) => Buffer.concat([hex('ffe1'), Buffer.of(0, bytes.length + 2), bytes]);
const spiky = fc
  .array(fc.oneof(fc.constantFrom(0xff, 0xd8, 0xd9, 0), fc.nat(255)), { maxLength: 60 })
  .map(Buffer.from);
const frames = fc
  .tuple(fc.array(spiky, { maxLength: 3 }), spiky)
  .map(([segments, scan]) =>
    Buffer.concat([hex('ffd8'), ...segments.map(segment), hex('ffda0002'), stuffed(scan), hex('ffd9')]),
  );

describe('an MJPEG stream', () => {
  it.each([
    [
      'ustreamer',
      '--boundarydonotcross\r\nContent-Type: image/jpeg\r\nContent-Length: 38\r\nX-Timestamp: 17.5\r\n\r\n',
    ],
    [
      'an ESP32-CAM',
      '\r\n--123456789000000000000987654321\r\nContent-Type: image/jpeg\r\nx-timestamp:17.5\r\n\r\n',
    ],
    ['bare line ends and a wrong length', '\n--a\nContent-length: 5\nX-TIMESTAMP: 17.5\n\n'],
  ])('is read with the headers of %s, whole and byte by byte', (_, head) => {
    const stream = Buffer.concat([text(head), FRAME, text(head), FRAME, text(head)]);
    for (const cuts of [[], [...stream.keys()]])
      expect(parse(stream, cuts).map(({ jpeg, headers }) => [jpeg, headers['x-timestamp']])).toEqual([
        [FRAME, '17.5'],
        [FRAME, '17.5'],
      ]);
  });

  it('gives a frame at its last byte, with the time of its first', () => {
    const parser = new MjpegParser();
    expect(parser.push(FRAME.subarray(0, -1), 5)).toEqual([]);
    expect(parser.push(FRAME.subarray(-1), 900)).toEqual([{ jpeg: FRAME, headers: {}, atMs: 5 }]);
  });

  it('reports a frame that broke off, and reads the next', () => {
    const stream = Buffer.concat([FRAME.subarray(0, -2), text('\r\n--a\r\n\r\n'), FRAME]);
    expect(parse(stream).map(({ jpeg }) => jpeg)).toEqual([null, FRAME]);
  });

  it('gives back any frames, however they are cut and whatever text lies between', () => {
    const parts = fc.array(fc.tuple(fc.string(), frames), { maxLength: 5 });
    const property = fc.property(parts, fc.array(fc.nat()), (sent, cuts) => {
      const stream = Buffer.concat(sent.flatMap(([gap, frame]) => [text(gap), frame]));
      expect(parse(stream, cuts).map(({ jpeg }) => jpeg)).toEqual(sent.map(([, frame]) => frame));
    });
    fc.assert(property, SEEDED);
  });

  it('reads any bytes alike, however they are cut', () => {
    const streams = fc.array(fc.oneof(spiky, frames), { maxLength: 6 }).map((parts) => Buffer.concat(parts));
    fc.assert(
      fc.property(
        streams,
        fc.array(fc.nat()),
        (stream, cuts) => void expect(parse(stream, cuts)).toEqual(parse(stream)),
      ),
      SEEDED,
    );
  });

  it('reads large frames that follow each other', () => {
    const large = Buffer.concat([FRAME.subarray(0, -2), Buffer.alloc(150_000, 7), hex('ffd9')]);
    const cuts = Array.from({ length: 40 }, (_, index) => index * 14_999);
    const parts = parse(Buffer.concat([large, large, FRAME, large]), cuts);
    expect(parts.map(({ jpeg }) => jpeg.equals(large))).toEqual([true, true, false, true]);
  });

  it.each([
    ['a frame', FRAME.subarray(0, -2), MAX_FRAME_BYTES, TOO_MANY_BYTES],
    ['a gap', FRAME, MAX_GAP_BYTES, NOT_JPEG],
  ])('gives up on %s that never ends', (_, start, limit, words) => {
    const parser = new MjpegParser();
    parser.push(start, 0);
    parser.push(Buffer.alloc(limit - 100), 0);
    expect(() => parser.push(Buffer.alloc(200), 0)).toThrow(words);
  });
});

describe('the check before decoding', () => {
  it("finds a frame's size, past its thumbnail", () => {
    expect(checkJpeg(FRAME)).toEqual({ width: 320, height: 240 });
  });

  it.each([
    ['a PNG', hex('89504e470d0a1a0a'), NOT_JPEG],
    ['nothing', hex(''), NOT_JPEG],
    [
      'too many pixels',
      hex('ffd8 ffc2 000b 08 7530 7530 01 011100 ffd9'),
      'sent 30000x30000 pixels, more than 3840x2160',
    ],
    ['too many bytes', Buffer.concat([FRAME, Buffer.alloc(MAX_FRAME_BYTES)]), TOO_MANY_BYTES],
    ['no height', hex('ffd8 ffc0 000b 08 0000 0140 01 011100 ffd9'), BROKEN],
    ['no end', FRAME.subarray(0, -2), BROKEN],
    ['a marker that has no length', hex('ffd8 ff01 0002 ffc0 000b 08 00f0 0140 01 011100 ffd9'), BROKEN],
  ])('refuses %s', (_, bytes, words) => {
    expect(() => checkJpeg(bytes)).toThrow(words);
  });

  it('has its own words for any damage', () => {
    const property = fc.property(
      fc.nat(FRAME.length - 1),
      fc.nat(255),
      fc.nat(FRAME.length),
      (at, byte, length) => {
        const bytes = Buffer.from(FRAME).fill(byte, at, at + 1);
        expect(() => {
          const { width, height } = checkJpeg(bytes.subarray(0, length));
          throw new Error(width * height <= 3840 * 2160 ? 'sent a frame within the limit' : 'let through');
        }).toThrow(/^sent /);
      },
    );
    fc.assert(property, SEEDED);
  });
});
