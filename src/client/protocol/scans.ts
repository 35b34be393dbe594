/** Scans on the socket: whole on the way to the controller, and as a small picture on the way to consoles. */
import * as z from 'zod';
import { MAX_BEAMS, MAX_RANGE_M } from '../../devices/laser-scan.js';
import type { Scan } from '../../safety/scan.js';

export const packedScan = z.object({
  angleMinRad: z.number().min(-7).max(7),
  stepRad: z.number().min(-7).max(7),
  rangeMinM: z.number().min(0).max(MAX_RANGE_M).optional(),
  rangeMaxM: z.number().positive().max(MAX_RANGE_M),
  /** 16-bit little-endian millimetres in base64url, which the controller reads far sooner than a list. */
  rangesMm: z.string(),
});
type PackedScan = z.infer<typeof packedScan>;

export function pack({ rangesMm, ...scan }: Scan): PackedScan {
  const bytes = Buffer.alloc(rangesMm.length * 2);
  rangesMm.forEach((mm, beam) => bytes.writeUInt16LE(mm, beam * 2));
  return { ...scan, rangesMm: bytes.toString('base64url') };
}

export function unpack({ rangesMm: text, ...scan }: PackedScan): Scan {
  const bytes = Buffer.from(text, 'base64url');
  const beams = bytes.length >> 1;
  if (beams > MAX_BEAMS || (beams - 1) * Math.abs(scan.stepRad) > 7)
    throw new RangeError('the scan has too many beams');
  const rangesMm = new Uint16Array(beams);
  for (let beam = 0; beam < beams; beam++) rangesMm[beam] = bytes[2 * beam]! | (bytes[2 * beam + 1]! << 8);
  return { ...scan, rangesMm };
}

export const scanPicture = z.object({
  /** When the scan was taken. Only the time between two pictures has a meaning. */
  atMs: z.number(),
  /** From the point that the vehicle turns about, to the nearest echo in each degree to the left. 0 for none. */
  rangesM: z.array(z.number()).max(360),
});
export type ScanPicture = z.infer<typeof scanPicture>;
