/** The limits of a frame, and the check that comes before any decoding. Pure. */

export const MAX_FRAME_BYTES = 4 * 1024 * 1024;
const MAX_PIXELS = { width: 3840, height: 2160 };
const LOWER = "lower the camera's resolution";

export const TOO_MANY_BYTES = `sent a frame of over ${MAX_FRAME_BYTES / 1024 ** 2} MiB; ${LOWER}`;
export const NOT_JPEG = 'sent something that is not JPEG; set the camera to MJPEG';
export const BROKEN = 'sent a broken frame';

export const MARKER = { prefix: 0xff, start: 0xd8, end: 0xd9, scan: 0xda };

/** C0 to CF begin a frame and give its size, bar three that are tables. */
const givesSize = (code: number): boolean => code >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(code);

/** Throws, in the operator's words, unless these bytes are a whole JPEG within the limits. Gives its size. */
export function checkJpeg(bytes: Buffer): { width: number; height: number } {
  if (bytes.length > MAX_FRAME_BYTES) throw new RangeError(TOO_MANY_BYTES);
  if (bytes[0] !== MARKER.prefix || bytes[1] !== MARKER.start) throw new RangeError(NOT_JPEG);
  for (let at = 2; at + 9 <= bytes.length && bytes[at] === MARKER.prefix;) {
    const code = bytes[at + 1]!;
    // A decoder reads no length after these, so it could find another size than we do.
    if (code < 0xc0 || (code >= 0xd0 && code <= MARKER.scan)) break;
    if (!givesSize(code)) {
      at += code === MARKER.prefix ? 1 : 2 + bytes.readUInt16BE(at + 2);
      continue;
    }
    const [height, width] = [bytes.readUInt16BE(at + 5), bytes.readUInt16BE(at + 7)];
    if (width * height > MAX_PIXELS.width * MAX_PIXELS.height)
      throw new RangeError(
        `sent ${width}x${height} pixels, more than ${MAX_PIXELS.width}x${MAX_PIXELS.height}; ${LOWER}`,
      );
    if (width * height === 0 || bytes.lastIndexOf(Buffer.of(MARKER.prefix, MARKER.end)) < at) break;
    return { width, height };
  }
  throw new RangeError(BROKEN);
}
