import { type Document, Double, Int32, Long } from 'bson';
import { clamp, indexes } from '../../base/range.js';
import { isDocument, type Packet } from './daylite.js';
import { GOAL_STEP, MAX_POWER, MAX_SERVO, MAX_VELOCITY, MOTORS } from './protocol.js';
import type { Dialect, MotorCommand } from './types.js';

type Check = (value: unknown) => boolean;
export const int32: Check = (value) => value instanceof Int32;
export const bool: Check = (value) => typeof value === 'boolean';
export const text: Check = (value) => typeof value === 'string';
export const listOf =
  (item: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(item);

/** Whether each field that is present has its BSON type; with `required`, all must be present. */
export function typed(
  value: unknown,
  fields: Record<string, Check>,
  required = false,
): value is Record<string, unknown> {
  return (
    isDocument(value) &&
    Object.entries(fields).every(([name, check]) => (name in value ? check(value[name]) : !required))
  );
}

const MODES: MotorCommand['mode'][] = ['off', 'power', 'velocity', 'position'];
const BATTLEHILL_MOTOR = {
  mode: int32,
  direction: int32,
  reset_position: bool,
  position_goal: int32,
  velocity_goal: int32,
  power: int32,
  stop: bool,
};

/** The robot behind the simulated hub. Like the real one, it silently drops a mistyped command. */
export class SimulatedRobot {
  readonly motors = indexes(MOTORS).map(() => ({
    mode: MODES[0]!,
    openLoop: false,
    power: 0,
    goalVelocity: 0,
    goalPosition: 0,
    velocity: 0,
    position: 0,
  }));
  readonly servos = [1024, 1024, 1024, 1024];
  readonly pullups = [false, false, false, false];
  /** `value` is the level driven while it is an output. */
  readonly digital = indexes(16).map((port) => ({ value: false, input: port === 1, output: false }));
  #clockMs = 0;
  #volts = 7.2;

  constructor(readonly dialect: Dialect) {}

  /** `msg` must be read with its BSON types kept. */
  obey({ topic, msg }: Packet): void {
    if (this.dialect === 'battlehill') {
      if (typed(msg, { port: int32 }, true)) this.#obeyBattlehill(topic, Number(msg['port']), msg);
      return;
    }
    const each = (field: string, unchanged: number, set: (port: number, value: number) => void): void => {
      const values: unknown = msg[field];
      if (!Array.isArray(values) || !values.every(int32)) return;
      values
        .slice(0, 4)
        .map(Number)
        .forEach((value, port) => value !== unchanged && set(port, value));
    };
    if (topic === 'robot/set_motor_states') this.#obeyPaperMotors(msg);
    if (topic === 'robot/set_servo_states')
      each('position', 0xffff, (port, value) => (this.servos[port] = clamp(value, 0, MAX_SERVO)));
    if (topic === 'robot/set_analog_states')
      each('pullup', 0xff, (port, value) => (this.pullups[port] = value === 1));
    if (topic === 'robot/set_digital_states')
      each('mode', 0xff, (port, value) => (this.digital[port]!.output = value === 1));
  }

  tick(elapsedMs: number): void {
    this.#clockMs += elapsedMs;
    for (const motor of this.motors) {
      const reach = ((motor.goalPosition - motor.position) * 1000) / Math.max(1, elapsedMs);
      const top = Math.abs(motor.goalVelocity);
      const speeds = {
        off: 0,
        power: (motor.power / MAX_POWER) * MAX_VELOCITY,
        velocity: motor.goalVelocity,
        position: clamp(reach, -top, top),
      };
      motor.velocity = speeds[motor.mode];
      motor.position += (motor.velocity * elapsedMs) / 1000;
      this.#volts = Math.max(6, this.#volts - Math.abs(motor.velocity) * elapsedMs * 1e-10);
    }
  }

  states(): Packet[] {
    const analog = indexes(6).map((port) =>
      Math.round(170 * port + 40 + 30 * Math.sin(this.#clockMs / 5000 + port)),
    );
    // The real state holds the input register, which never shows the level being driven.
    const value = this.digital.map((port) => port.input);
    const output = this.digital.map((port) => port.output);
    if (this.dialect === 'battlehill')
      return [{ topic: 'robot/robot_states', msg: this.#battlehillState(analog, value, output) }];
    const motors = this.motors.map(({ mode, openLoop, position, velocity, power }, port) => {
      const ticks = this.dialect === 'numbered' ? Long.fromNumber(position | 0) : position | 0;
      return [
        this.#key(port),
        { mode, open_loop: openLoop, position: ticks, velocity: velocity | 0, power },
      ] as const;
    });
    return [
      { topic: 'robot/servo_states', msg: { position: this.servos } },
      { topic: 'robot/analog_states', msg: { value: analog.slice(0, 4), pullup: this.pullups } },
      { topic: 'robot/digital_states', msg: { value: value.slice(0, 4), mode: output.slice(0, 4) } },
      { topic: 'robot/motor_states', msg: Object.fromEntries(motors) },
    ];
  }

  #key(port: number): string {
    return this.dialect === 'named' ? `m${port}` : `${port}`;
  }

  #obeyPaperMotors(msg: Document): void {
    const position: Check = this.dialect === 'numbered' ? (value) => value instanceof Long : int32;
    const fields = {
      mode: (mode: unknown) => MODES.some((known) => known === mode),
      open_loop: bool,
      position,
      velocity: int32,
      power: int32,
    };
    const commands = this.motors.map((_, port): unknown => msg[this.#key(port)] ?? {});
    if (!commands.every((command) => typed(command, fields))) return;
    this.motors.forEach((motor, port) => {
      const { mode, open_loop, position = 0, velocity = 0, power = 0 } = commands[port]!;
      if (mode === undefined) return;
      Object.assign(motor, {
        mode,
        openLoop: open_loop === true,
        power: Number(power),
        goalVelocity: Number(velocity),
        goalPosition: Number(position),
      });
    });
  }

  #obeyBattlehill(topic: string, port: number, msg: Record<string, unknown>): void {
    const motor = this.motors[port];
    if (topic === 'robot/set_motor_state' && motor && typed(msg, BATTLEHILL_MOTOR)) {
      if ('power' in msg || 'direction' in msg) {
        const percent = Number(msg['power'] ?? Math.abs(motor.power) / 10);
        const sign =
          'direction' in msg ? ([0, 1, -1][Number(msg['direction'])] ?? 0) : Math.sign(motor.power) || 1;
        motor.power = sign * 10 * (percent < 0 ? 100 : Math.min(100, percent));
        motor.mode = 'power';
      }
      if ('mode' in msg) motor.mode = MODES[Number(msg['mode']) + 1] ?? 'position';
      if (msg['reset_position'] === true) motor.position = 0;
      motor.goalVelocity = Number(msg['velocity_goal'] ?? motor.goalVelocity);
      if ('position_goal' in msg) {
        const steps = (Math.floor(Number(msg['position_goal']) / GOAL_STEP) << 16) >> 16;
        motor.goalPosition = Math.trunc(steps * GOAL_STEP);
      }
      if ('stop' in msg) motor.mode = 'off';
    }
    if (
      topic === 'robot/set_servo_state' &&
      port in this.servos &&
      typed(msg, { position: int32, enabled: bool })
    ) {
      this.servos[port] = clamp(Number(msg['position'] ?? this.servos[port]), 0, MAX_SERVO);
    }
    const pin = this.digital[port];
    if (topic === 'robot/set_digital_state' && pin && typed(msg, { value: bool, output: bool })) {
      Object.assign(pin, { value: msg['value'] ?? pin.value, output: msg['output'] ?? pin.output });
    }
  }

  #battlehillState(analog: number[], value: boolean[], output: boolean[]): Document {
    const still = { x: 0, y: 0, z: 0, calibrated: true };
    const motor_state = this.motors.map((motor) => ({
      mode: { off: 0, power: 0, velocity: 1, position: 3 }[motor.mode],
      direction: motor.power === 0 ? 0 : motor.power > 0 ? 1 : 2,
      position: motor.position | 0,
      // The real field is garbage, so clients must not depend on it.
      velocity: 15_728_640,
      goal_position: motor.goalPosition,
      goal_velocity: motor.goalVelocity,
      power: (Math.abs(motor.power) * 0.4) | 0,
      done: false,
      pid_active: true,
      stop: motor.mode === 'off',
    }));
    const count = Long.fromNumber(Math.floor(this.#clockMs / 16));
    return {
      analog_states: { value: analog },
      battery_state: { capacity: new Double(this.#volts), raw_adc: (this.#volts * 110.6) | 0 },
      digital_states: { value, output },
      imu_state: { accel_state: still, gyro_state: still, magneto_state: still, calibrated: false },
      motor_states: { motor_state },
      servo_states: { position: this.servos, enabled: [false, false, false, false] },
      pid_states: {
        pid_state: this.motors.map(() => ({ p: 2000, i: 0, d: 1, pd: 1000, id: 1000, dd: 1000 })),
      },
      seq: count,
      update_count: count,
      firmware_version: 0,
    };
  }
}
