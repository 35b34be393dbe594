import { wholeInRange } from '../../base/range.js';

export const STOP = 0x00;
export const LMOV = 0x01;
export const RMOV = 0x02;
export const MAX_SPEED = 127;
/** The board halts this long after its last command. */
export const WATCHDOG_MS = 5000;

/** Nothing marks where a command starts, and four zeros hold a STOP at either alignment. */
const STOP_TWICE = Uint8Array.of(STOP, 0, STOP, 0);

/** A signed speed as a sign-magnitude byte. Zero is always 0x00. */
export function encodeSpeed(speed: number): number {
  wholeInRange('speed', speed, -MAX_SPEED, MAX_SPEED);
  return speed < 0 ? 0x80 | -speed : speed + 0;
}

/** A sign-magnitude byte as a signed speed. 0x00 and 0x80 are both zero. */
export function decodeSpeed(byte: number): number {
  wholeInRange('an MVec', byte, 0, 255);
  return byte & 0x80 ? 0 - (byte & 0x7f) : byte;
}

export function encodeSides(left: number, right: number): Uint8Array {
  if (left === 0 && right === 0) return STOP_TWICE;
  return Uint8Array.of(LMOV, encodeSpeed(left), RMOV, encodeSpeed(right));
}

/**
 * A board that has lost a byte reads every pair out of step and keeps its last speeds. Only the double
 * STOP still reaches it, so one goes ahead of any command that stops or reverses a side.
 */
export function encodeChange(from: readonly [number, number], left: number, right: number): Uint8Array {
  const frame = encodeSides(left, right);
  const turns = [left, right].some(
    (speed, side) => from[side] !== 0 && Math.sign(speed) !== Math.sign(from[side]!),
  );
  return turns && frame !== STOP_TWICE ? Uint8Array.of(...STOP_TWICE, ...frame) : frame;
}

export function describe(frame: Uint8Array): string {
  const commands: string[] = [];
  for (let at = 0; at + 1 < frame.length; at += 2) {
    const name = ['STOP', 'LMOV', 'RMOV'][frame[at]!] ?? 'unknown';
    commands.push(name.endsWith('MOV') ? `${name} ${decodeSpeed(frame[at + 1]!)}` : name);
  }
  return commands.join(', ');
}
