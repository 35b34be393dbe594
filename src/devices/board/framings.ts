/** The ways in which binary boards wrap a payload. */

export interface Framing {
  /** The bytes before and after the payload. */
  readonly head: number;
  readonly tail: number;
  /** Wraps a command, or with `request`, the answer to that probe. */
  readonly seal: (payload: Buffer, request?: Buffer) => Buffer;
  /** Set if a probe goes without a checksum. */
  readonly bareProbes?: boolean;
  /** Set if the head gives the payload's length. `undefined` where no frame starts. */
  readonly lengthAt?: (bytes: Buffer, at: number) => number | undefined;
}

/** CRC-16/XMODEM, high byte first. */
function crc16(bytes: Uint8Array): number[] {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return [crc >> 8, crc & 0xff];
}

const sum = (bytes: Uint8Array): number => bytes.reduce((total, byte) => total + byte, 0);
const xor = (bytes: Uint8Array): number => bytes.reduce((total, byte) => total ^ byte, 0);

function trailing(tail: number, checksum: (payload: Buffer, request?: Buffer) => number[]): Framing {
  return {
    head: 0,
    tail,
    seal: (payload, request) => Buffer.from([...payload, ...checksum(payload, request)]),
  };
}

export const FRAMINGS = {
  bytes: trailing(0, () => []),
  sum7: trailing(1, (payload) => [sum(payload) & 0x7f]),
  sum8: trailing(1, (payload) => [sum(payload) & 0xff]),
  xor8: trailing(1, (payload) => [xor(payload)]),
  xor16: trailing(2, (payload) => [0, 1].map((half) => xor(payload.filter((_, at) => at % 2 === half)))),
  crc16: trailing(2, crc16),
  // An answer has no header, and its checksum covers the request as well.
  roboclaw: {
    ...trailing(2, (payload, request) => crc16(request ? Buffer.concat([request, payload]) : payload)),
    bareProbes: true,
  },
  vesc: {
    head: 2,
    tail: 3,
    seal: (payload) => Buffer.from([2, payload.length, ...payload, ...crc16(payload), 3]),
    lengthAt: (bytes, at) => (bytes[at] === 2 ? bytes[at + 1] : undefined),
  },
} satisfies Record<string, Framing>;

export type FramingName = keyof typeof FRAMINGS;
