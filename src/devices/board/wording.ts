/** A board's frames and readings in words. */
import { asBuffer, printable } from '../../base/text.js';
import type { Direction } from '../device.js';
import { spanOf } from './outputs.js';
import { type Loaded, profileOf } from './profile.js';
import { type Message, Protocol } from './protocol.js';
import { meaningOf } from './reader.js';
import type { Telemetry } from './schema.js';

const ESCAPES: Readonly<Record<string, string>> = { '\r': '\\r', '\n': '\\n', '\t': '\\t', '\\': '\\\\' };

/** Bytes as text, with an escape for each that is not plain. */
export function escaped(bytes: Uint8Array): string {
  return asBuffer(bytes)
    .toString('latin1')
    .replace(
      /[^ -[\]-~]/g,
      (byte) => ESCAPES[byte] ?? `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`,
    );
}

function messageIn(frame: Uint8Array, direction: Direction, settings?: Loaded): Message | undefined {
  return meaningOf(Protocol.of(profileOf(settings)), asBuffer(frame), direction === 'tx');
}

export function describe(frame: Uint8Array, direction: Direction, settings?: Loaded): string {
  if (Protocol.of(profileOf(settings)).isText) return printable(escaped(frame.subarray(0, 200)), 200);
  const message = messageIn(frame, direction, settings);
  if (!message) return `${frame.length} bytes`;
  return [message.type, 'name' in message ? message.name : [], Object.entries(message.values)]
    .flat(2)
    .join(' ');
}

/** Of what a board says, only what makes no sense is notable. */
export function isRoutine(frame: Uint8Array, direction: Direction, settings?: Loaded): boolean {
  if (direction === 'rx') return true;
  const message = messageIn(frame, direction, settings);
  if (message?.type !== 'drive') return message?.type === 'stop' || message?.type === 'probe';
  return Object.entries(message.values).every(
    ([axis, value]) => value === spanOf(profileOf(settings), axis)[0],
  );
}

export function readingsText(readings: Telemetry['readings']): string {
  const text = ({ name, value, unit, staleS }: (typeof readings)[number]): string =>
    value === null
      ? `${name} unknown`
      : `${name} ${value} ${unit}`.trim() + (staleS ? ` (stale ${staleS} s)` : '');
  return readings.map(text).join(', ') || 'the profile has no readings';
}
