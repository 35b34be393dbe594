import { indexes, inRange, round, wholeInRange } from '../../base/range.js';
import { asBuffer, hex } from '../../base/text.js';
import * as C from './constants.js';
import type { Message } from './messages.js';

/** The protocol sets no bounds. These are far beyond any such car, and catch a wrong unit. */
export const MAX_SPEED_MPS = 30;
export const MAX_CURVATURE_1PM = 1000;
export const MAX_ERPM = 200_000;
export const SERVO_PULSE_US = { min: 500, max: 2500 };

export function floats(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeFloatLE(value + 0, 4 * index));
  return bytes;
}

export function general(motor: number, rw: number, ids: number[], data: Uint8Array = floats()): Uint8Array {
  return Uint8Array.of(
    C.HEADER_GENERAL,
    wholeInRange('motor id', motor, 0, 255),
    rw,
    ids.length,
    ...ids,
    ...data,
  );
}

export const encode = {
  control(speedMps: number, curvature1pm: number): Uint8Array {
    inRange('velocity (m/s)', speedMps, -MAX_SPEED_MPS, MAX_SPEED_MPS);
    inRange('curvature (1/m)', curvature1pm, -MAX_CURVATURE_1PM, MAX_CURVATURE_1PM);
    return Uint8Array.of(C.HEADER_PC_CONTROL, ...floats(speedMps, curvature1pm));
  },
  speedRequest: (): Uint8Array => Uint8Array.of(C.HEADER_VEHICLE_SPEED),
  batteryRequest: (motor: number): Uint8Array => general(motor, C.RW_READ, [C.ID_BATTERY_VOLTAGE]),
  allStateRequest: (motor: number): Uint8Array => general(motor, C.RW_READ, [C.ID_ALL_STATE]),
  erpm: (motor: number, erpm: number): Uint8Array =>
    general(motor, C.RW_WRITE, [C.ID_SPEED], floats(inRange('ERPM', erpm, -MAX_ERPM, MAX_ERPM))),
  // The board honours a servo write only as the first id of a frame, so it always goes alone.
  servo(motor: number, pulseUs: number): Uint8Array {
    inRange('servo pulse (us)', pulseUs, SERVO_PULSE_US.min, SERVO_PULSE_US.max);
    return general(motor, C.RW_WRITE, [C.ID_SERVO_PULSE], floats(pulseUs));
  },
  // A reset is the only write that carries no value.
  reset: (motor: number): Uint8Array => general(motor, C.RW_WRITE, [C.ID_SYSTEM_RESET]),
};

/** The length of the frame that starts `at`: 0 if none can, `undefined` if it is too early to say. */
function frameLength(bytes: Uint8Array, sender: 'host' | 'board', at = 0): number | undefined {
  const header = bytes[at];
  if (header === C.HEADER_VEHICLE_SPEED) return sender === 'board' ? 5 : 1;
  if (header === C.HEADER_PC_CONTROL && sender === 'host') return 9;
  if (header !== C.HEADER_GENERAL) return 0;
  const rw = bytes[at + 2];
  const count = bytes[at + 3];
  if (rw === undefined || count === undefined) return undefined;
  if (rw > C.RW_WRITE || count > C.MAX_IDS) return 0;
  const isReset = sender === 'host' && count === 1 && bytes[at + 4] === C.ID_SYSTEM_RESET;
  return 4 + count * (rw === C.RW_WRITE && !isReset ? 5 : 1);
}

/** Cuts a stream into frames, dropping one byte at a time until it finds one. Holds under 84 bytes. */
export class Framer {
  #held: Uint8Array | undefined;

  constructor(readonly sender: 'host' | 'board') {}

  push(chunk: Uint8Array): { bytes: Uint8Array; noise: boolean }[] {
    const stream = this.#held ? Buffer.concat([this.#held, chunk]) : chunk;
    const pieces: { bytes: Uint8Array; noise: boolean }[] = [];
    let at = 0;
    let noiseFrom = 0;
    for (;;) {
      const length = at < stream.length ? frameLength(stream, this.sender, at) : undefined;
      if (length === 0) {
        at++;
        continue;
      }
      if (at > noiseFrom) pieces.push({ bytes: stream.subarray(noiseFrom, at), noise: true });
      if (length === undefined || at + length > stream.length) break;
      pieces.push({ bytes: stream.subarray(at, at + length), noise: false });
      noiseFrom = at += length;
    }
    this.#held = at < stream.length ? Uint8Array.from(stream.subarray(at)) : undefined;
    return pieces;
  }
}

/** Reads one whole 0xB3 reply or 0xAF frame. */
export function decode(frame: Uint8Array): Message {
  const bytes = asBuffer(frame);
  if (bytes[0] === C.HEADER_VEHICLE_SPEED) return { type: 'VehicleSpeed', mps: bytes.readFloatLE(1) };
  const dataAt = 4 + bytes[3]!;
  const ids = indexes(bytes[3]!).map((index) => bytes[4 + index]!);
  const fields = indexes((bytes.length - dataAt) / 4);
  const f32 = (field: number): number => bytes.readFloatLE(dataAt + 4 * field);
  const u32 = (field: number): number => bytes.readUInt32LE(dataAt + 4 * field);
  if (fields.length === 1 && ids[0] === C.ID_BATTERY_VOLTAGE) return { type: 'BatteryVoltage', volt: f32(0) };
  if (fields.length === C.ALL_STATE_FIELD_COUNT && ids.every((id) => id === C.ID_ALL_STATE)) {
    return {
      type: 'AllState',
      id: u32(0),
      position_deg: f32(1),
      speed_rpm: f32(2),
      current_A: f32(3),
      temperature_C: f32(4),
      error_code: u32(5),
      reserved_0: f32(6),
      reserved_1: f32(7),
      reserved_2: f32(8),
    };
  }
  return {
    type: 'AfResponse',
    motor_id: bytes[1]!,
    rw: bytes[2]!,
    ids,
    data_f32: fields.map(f32),
    data_u32: fields.map(u32),
  };
}

/** Frames have no checksum, so a value that no such car could report is taken for noise. */
export function isPlausible(message: Message): boolean {
  switch (message.type) {
    case 'VehicleSpeed':
      return Math.abs(message.mps) <= MAX_SPEED_MPS;
    case 'BatteryVoltage':
      return message.volt >= 0 && message.volt <= 100;
    case 'AllState':
      return (
        Number.isFinite(message.position_deg) &&
        Math.abs(message.speed_rpm) <= MAX_ERPM &&
        Math.abs(message.current_A) <= 1000 &&
        Math.abs(message.temperature_C) <= 300
      );
    case 'AfResponse':
      return true;
  }
}

export function describeMessage(message: Message): string {
  switch (message.type) {
    case 'VehicleSpeed':
      return `speed ${round(message.mps, 3)} m/s`;
    case 'BatteryVoltage':
      return `battery ${round(message.volt, 2)} V`;
    case 'AllState':
      return (
        `motor ${message.id}: ${round(message.speed_rpm)} rpm, ${round(message.current_A, 2)} A, ` +
        `${round(message.temperature_C, 1)} °C, ${round(message.position_deg, 1)}°, error 0x${message.error_code.toString(16)}`
      );
    case 'AfResponse': {
      const values = message.data_f32.map(
        (value, index) => ` ${round(value, 3)} (0x${message.data_u32[index]!.toString(16)})`,
      );
      const verb = message.rw === C.RW_READ ? 'read' : 'write';
      return `motor ${message.motor_id} ${verb} id ${hex(Uint8Array.from(message.ids))}${values.join('')}`;
    }
  }
}

export function describe(frame: Uint8Array, direction: 'tx' | 'rx'): string {
  if (frameLength(frame, direction === 'tx' ? 'host' : 'board') !== frame.length) return 'noise';
  if (frame.length === 1) return 'speed request';
  if (frame[0] !== C.HEADER_PC_CONTROL) return describeMessage(decode(frame));
  const [speed, curvature] = [1, 5].map((at) => round(asBuffer(frame).readFloatLE(at), 3));
  return `control ${speed} m/s, curvature ${curvature} /m`;
}

/** False for a write, a control frame that is not all zeros, or a reply of no known kind. */
export function isRoutine(frame: Uint8Array, direction: 'tx' | 'rx'): boolean {
  if (direction === 'rx') return frame[0] === C.HEADER_VEHICLE_SPEED || decode(frame).type !== 'AfResponse';
  if (frame[0] === C.HEADER_GENERAL) return frame[2] === C.RW_READ;
  return frame.every((byte, at) => at === 0 || byte === 0);
}
