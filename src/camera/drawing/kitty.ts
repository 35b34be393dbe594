/** A picture as real pixels, in kitty's graphics protocol. Pure. */
import { deflateSync } from 'node:zlib';
import { type Area, deleting, graphics, IMAGE_IDS, moveTo } from './codes.js';
import type { Pixels } from './pixels.js';

const MAX_CHUNK = 4096;
/** The lowest bits of a camera's pixel are noise, which does not compress. */
const KEPT_BITS = 0xf8;

/** The terminal stretches the pixels over `area`. Text may be written between two pieces. */
export function kittyPieces(pixels: Pixels, area: Area, turn: number, pieceBytes: number): string[] {
  const { width, height, data } = pixels;
  const rgb = Buffer.allocUnsafe(width * height * 3);
  for (let from = 0, to = 0; to < rgb.length; from++) if (from % 4 < 3) rgb[to++] = data[from]! & KEPT_BITS;
  const payload = deflateSync(rgb, { level: 1 }).toString('base64');
  const [id, other] = [IMAGE_IDS[turn % 2]!, IMAGE_IDS[(turn + 1) % 2]!];
  const chunk = Math.min(MAX_CHUNK, pieceBytes - (pieceBytes % 4));
  const pieces: string[] = [];
  for (let at = 0; at < payload.length; at += chunk) {
    const head = at === 0 ? `a=t,i=${id},f=24,o=z,s=${width},v=${height},` : '';
    pieces.push(graphics(`${head}m=${at + chunk < payload.length ? 1 : 0}`, payload.slice(at, at + chunk)));
  }
  // It is not put below the text: kitty 0.26 can then fail to draw the backgrounds, the state bar's included.
  const place = graphics(`a=p,i=${id},c=${area.width},r=${area.height},C=1`);
  return [...pieces, moveTo(area.column, area.row) + place + deleting(other)];
}
