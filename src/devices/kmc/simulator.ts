import { approach, type Peer, type PeerHandler, type Simulator } from '../simulator.js';
import { asBuffer } from '../../base/text.js';
import * as C from './constants.js';
import { decode, floats, Framer, general } from './protocol.js';

const RPM_PER_MPS = 1400;
const POLE_PAIRS = 7;
const TRACK_M = 0.2;
const RESTART_MS = 600;
/** No timeout is documented for the real board. This one keeps an abandoned simulator from running on. */
const WATCHDOG_MS = 2000;

/** The car's board. Faults: `mute`, `noise`, `nan-speed`, `low-battery`, `hot`, `error-bits`, `no-watchdog`. */
export class KmcSimulator implements Simulator {
  readonly faults = new Set<string>();
  readonly motors = [0, 1].map(() => ({
    targetRpm: 0,
    rpm: 0,
    positionDeg: 0,
    currentA: 0.1,
    temperatureC: 31,
  }));
  servoUs = 1500;
  #restingVolts = 12.4;
  #sinceCommandMs = 0;
  #restartingMs = 0;

  get moving(): boolean {
    return this.motors.some(({ targetRpm }) => targetRpm !== 0);
  }

  accept(peer: Peer): PeerHandler {
    const framer = new Framer('host');
    return {
      data: (chunk) => {
        for (const { bytes, noise } of framer.push(chunk)) {
          const reply = noise || this.#restartingMs > 0 ? undefined : this.#run(bytes);
          if (!reply || this.faults.has('mute')) continue;
          if (this.faults.has('noise')) peer.write(Uint8Array.of(0x00, 0x11, 0xaf, 0x00, 0x07, 0xff));
          peer.write(reply);
        }
      },
    };
  }

  tick(elapsedMs: number): void {
    this.#restartingMs -= elapsedMs;
    this.#sinceCommandMs += elapsedMs;
    if (this.#sinceCommandMs > WATCHDOG_MS && !this.faults.has('no-watchdog')) this.#steer(0, 0);
    for (const motor of this.motors) {
      motor.rpm = approach(motor.rpm, motor.targetRpm, elapsedMs, 200);
      motor.positionDeg = (((motor.positionDeg + motor.rpm * 0.006 * elapsedMs) % 360) + 360) % 360;
      motor.currentA = 0.1 + Math.abs(motor.rpm) / 900 + Math.abs(motor.targetRpm - motor.rpm) / 400;
      motor.temperatureC += (31 + 6 * motor.currentA - motor.temperatureC) * Math.min(1, elapsedMs / 60_000);
      this.#restingVolts = Math.max(9, this.#restingVolts - motor.currentA * elapsedMs * 1e-7);
    }
  }

  #steer(speedMps: number, curvature: number): void {
    this.motors.forEach((motor, side) => {
      const rpm = speedMps * (1 + (side - 0.5) * curvature * TRACK_M) * RPM_PER_MPS;
      motor.targetRpm = Math.abs(rpm) > 0.01 && Number.isFinite(rpm) ? rpm : 0;
    });
  }

  #run(frame: Uint8Array): Uint8Array | undefined {
    if (frame[0] === C.HEADER_VEHICLE_SPEED) {
      const speedMps = this.motors.reduce((sum, { rpm }) => sum + rpm / 2 / RPM_PER_MPS, 0);
      return Uint8Array.of(C.HEADER_VEHICLE_SPEED, ...floats(this.faults.has('nan-speed') ? NaN : speedMps));
    }
    if (frame[0] === C.HEADER_PC_CONTROL) {
      const curvature = asBuffer(frame).readFloatLE(5);
      this.#steer(asBuffer(frame).readFloatLE(1), curvature);
      this.servoUs = 1500 + 300 * curvature;
      this.#sinceCommandMs = 0;
      return undefined;
    }
    const request = decode(frame);
    if (request.type !== 'AfResponse') return undefined;
    const id = request.ids[0];
    if (request.rw === C.RW_READ) return this.#read(request.motor_id, id);
    const motor = this.motors[request.motor_id];
    const value = request.data_f32[0] ?? 0;
    if (id === C.ID_SERVO_PULSE) this.servoUs = value;
    if (id === C.ID_SPEED && motor) {
      motor.targetRpm = value / POLE_PAIRS;
      this.#sinceCommandMs = 0;
    }
    if (id === C.ID_SYSTEM_RESET) {
      this.#steer(0, 0);
      this.#restartingMs = RESTART_MS;
    }
    return undefined;
  }

  #read(motorId: number, id: number | undefined): Uint8Array | undefined {
    const motor = this.motors[motorId];
    if (!motor) return undefined;
    if (id === C.ID_SPEED) return general(motorId, C.RW_WRITE, [id], floats(motor.rpm * POLE_PAIRS));
    if (id === C.ID_BATTERY_VOLTAGE) {
      const volts = this.faults.has('low-battery') ? 9.8 : this.#restingVolts - 0.08 * motor.currentA;
      return general(motorId, C.RW_WRITE, [id], floats(volts));
    }
    if (id !== C.ID_ALL_STATE) return undefined;
    const temperatureC = this.faults.has('hot') ? 95 : motor.temperatureC;
    const data = floats(0, motor.positionDeg, motor.rpm, motor.currentA, temperatureC, 0, 0, 0, 0);
    data.writeUInt32LE(motorId, 0);
    data.writeUInt32LE(this.faults.has('error-bits') ? 0x4 : 0, 20);
    return general(motorId, C.RW_WRITE, Array<number>(C.ALL_STATE_FIELD_COUNT).fill(id), data);
  }
}
